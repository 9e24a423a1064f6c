package blobbi

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Original is what only the original app says of a pet.
type Original struct {
	VisibleToOthers bool // true unless the event says otherwise
	Dirty           bool
	InParty         bool

	// An egg's. Build drops these, since today's apps hide a pet that has them.
	EggTemperature      *int // 0 to 100
	ShellIntegrity      *int // 0 to 100
	IncubationProgress  *int // 0 to 100
	IncubationTime      string
	EggStatus           string
	Fees                string
	IncubationStartedAt nostr.Timestamp

	HatchedAt          nostr.Timestamp
	EvolutionStartedAt nostr.Timestamp
	SleepStartedAt     nostr.Timestamp
	LastSleepUpdate    nostr.Timestamp
	LastMeal           nostr.Timestamp
	LastClean          nostr.Timestamp
	LastWarm           nostr.Timestamp
	LastCheck          nostr.Timestamp
	LastSing           nostr.Timestamp
	LastTalk           nostr.Timestamp
	LastMedicine       nostr.Timestamp

	Manifestation      string
	VisualEffect       string
	Blessing           string
	Title              string
	Skill              string
	Buff               string
	Debuff             string
	AdoptedBy          string
	AdoptedFrom        string
	Location           string
	Penalty            string
	Value              string
	CarePointsDeducted string
}

func (o *Original) table(t *wire.Table) {
	model.Kind(t, new(moot.Meta), KindPet)
	defaulted(t, "visible_to_others", &o.VisibleToOthers, boolType, true, false)
	optional(t, "is_dirty", &o.Dirty, boolType)
	optional(t, "in_party", &o.InParty, boolType)

	wire.Optional(t, "egg_temperature", &o.EggTemperature, optionalCount)
	wire.Optional(t, "shell_integrity", &o.ShellIntegrity, optionalCount)
	wire.Optional(t, "incubation_progress", &o.IncubationProgress, optionalCount)
	text(t, "incubation_time", &o.IncubationTime)
	text(t, "egg_status", &o.EggStatus)
	text(t, "fees", &o.Fees)
	optional(t, "start_incubation", &o.IncubationStartedAt, timeType)

	optional(t, "hatch_time", &o.HatchedAt, timeType)
	optional(t, "start_evolution", &o.EvolutionStartedAt, timeType)
	optional(t, "sleep_started_at", &o.SleepStartedAt, timeType)
	optional(t, "last_sleep_update", &o.LastSleepUpdate, timeType)
	optional(t, "last_meal", &o.LastMeal, timeType)
	optional(t, "last_clean", &o.LastClean, timeType)
	optional(t, "last_warm", &o.LastWarm, timeType)
	optional(t, "last_check", &o.LastCheck, timeType)
	optional(t, "last_sing", &o.LastSing, timeType)
	optional(t, "last_talk", &o.LastTalk, timeType)
	optional(t, "last_medicine", &o.LastMedicine, timeType)

	text(t, "manifestation", &o.Manifestation)
	text(t, "visual_effect", &o.VisualEffect)
	text(t, "blessing", &o.Blessing)
	text(t, "title", &o.Title)
	text(t, "skill", &o.Skill)
	text(t, "has_buff", &o.Buff)
	text(t, "has_debuff", &o.Debuff)
	text(t, "adopted_by", &o.AdoptedBy)
	text(t, "adopted_from", &o.AdoptedFrom)
	text(t, "current_location", &o.Location)
	text(t, "penalty", &o.Penalty)
	text(t, "value", &o.Value)
	text(t, "care_points_deducted", &o.CarePointsDeducted)
}

// Original reads the original app's tags from the event that p was parsed from.
// They are not edited here: Build carries them along in Extra.
func (p Pet) Original() Original {
	o, err := wire.Parse(p.Event, (*Original).table)
	if err != nil {
		return Original{VisibleToOthers: true}
	}
	return o
}
