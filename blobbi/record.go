package blobbi

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Record is a milestone in a pet's life (kind 14921). NIP-BB calls it
// immutable, but a relay keeps only an author's newest. The optional fields are
// grouped by the type that mostly has them; any type may have any.
type Record struct {
	moot.Meta
	Pet        string // the slug of one of the author's pets
	Type       RecordType
	Generation int
	Content    string

	// Birth.
	Origin         string
	BirthLocation  string
	WeatherAtBirth string
	BirthSeason    string
	BirthMoonPhase string
	ShellColor     string
	ShellPattern   string
	Rarity         string
	Parent1        string
	Parent2        string
	GeneticMarker  string
	Creator        string // a public key
	DesignURL      string
	LineageDepth   int
	AdoptionFee    int
	HatchFee       int
	InitialTraits  []string
	LegacyTraits   []string
	PassiveTraits  []string

	// Hatching.
	HatchedAt      nostr.Timestamp
	HatchedBy      string // a public key
	EggType        string
	IncubationTime string
	BaseColor      string
	SecondaryColor string
	EyeColor       string
	Pattern        string
	Manifestation  string
	Blessing       string

	// Adoption.
	AdoptedOn      nostr.Timestamp
	AdoptedBy      string // a public key
	AdoptionMethod string
	Title          string
	TitleReason    string

	// Evolution.
	EvolutionStage  string
	EvolutionReason string
	EvolvedFrom     string

	// A memory.
	MemoryTitle       string
	MemoryDescription string
	MemoryDate        string
	DiscoveredTrait   string
	Achievement       string
	Milestone         string
}

// A RecordType is the milestone of a [Record]. Parse keeps one that is not listed.
type RecordType string

// The types of NIP-BB.
const (
	RecordBirth     RecordType = "birth"
	RecordHatched   RecordType = "hatched"
	RecordAdoption  RecordType = "adoption"
	RecordEvolution RecordType = "evolution"
	RecordMemory    RecordType = "memory"
)

var recordType = listed(RecordBirth, RecordHatched, RecordAdoption, RecordEvolution, RecordMemory)

func (r *Record) table(t *wire.Table) {
	model.Kind(t, &r.Meta, KindRecord)
	originalTags(t)
	wire.Essential(t, "blobbi_id", &r.Pet, wire.Text)
	wire.Essential(t, "record_type", &r.Type, recordType)
	optional(t, "generation", &r.Generation, generationType)
	t.Content(&r.Content)

	text(t, "origin", &r.Origin)
	text(t, "birth_location", &r.BirthLocation)
	text(t, "weather_at_birth", &r.WeatherAtBirth)
	text(t, "birth_season", &r.BirthSeason)
	text(t, "birth_moon_phase", &r.BirthMoonPhase)
	optional(t, "shell_color", &r.ShellColor, colourType)
	text(t, "shell_pattern", &r.ShellPattern)
	text(t, "rarity", &r.Rarity)
	text(t, "parent_1", &r.Parent1)
	text(t, "parent_2", &r.Parent2)
	text(t, "genetic_marker", &r.GeneticMarker)
	wire.Optional(t, "creator", &r.Creator, keyType)
	wire.Optional(t, "design_url", &r.DesignURL, wire.URL)
	optional(t, "lineage_depth", &r.LineageDepth, countType)
	optional(t, "adoption_fee", &r.AdoptionFee, countType)
	optional(t, "hatch_fee", &r.HatchFee, countType)
	wire.Repeated(t, "initial_trait", &r.InitialTraits, wire.Text)
	wire.Repeated(t, "legacy_trait", &r.LegacyTraits, wire.Text)
	wire.Repeated(t, "passive_trait", &r.PassiveTraits, wire.Text)

	wire.Optional(t, "hatched_at", &r.HatchedAt, isoTimeType)
	wire.Optional(t, "hatched_by", &r.HatchedBy, keyType)
	text(t, "egg_type", &r.EggType)
	text(t, "incubation_time", &r.IncubationTime)
	optional(t, "base_color", &r.BaseColor, colourType)
	optional(t, "secondary_color", &r.SecondaryColor, colourType)
	optional(t, "eye_color", &r.EyeColor, colourType)
	text(t, "pattern", &r.Pattern)
	text(t, "manifestation", &r.Manifestation)
	text(t, "blessing", &r.Blessing)

	wire.Optional(t, "adopted_on", &r.AdoptedOn, isoTimeType)
	wire.Optional(t, "adopted_by", &r.AdoptedBy, keyType)
	text(t, "adoption_method", &r.AdoptionMethod)
	text(t, "title", &r.Title)
	text(t, "title_reason", &r.TitleReason)

	text(t, "evolution_stage", &r.EvolutionStage)
	text(t, "evolution_reason", &r.EvolutionReason)
	text(t, "evolved_from", &r.EvolvedFrom)

	text(t, "memory_title", &r.MemoryTitle)
	text(t, "memory_description", &r.MemoryDescription)
	text(t, "memory_date", &r.MemoryDate)
	text(t, "discovered_trait", &r.DiscoveredTrait)
	text(t, "achievement", &r.Achievement)
	text(t, "milestone", &r.Milestone)
}

// ParseRecord reads a kind 14921 event.
func ParseRecord(ev *nostr.Event) (Record, error) { return wire.Parse(ev, (*Record).table) }

// Validate implements [moot.Model].
func (r Record) Validate() error { return wire.Validate(r, (*Record).table) }

// Build implements [moot.Model].
func (r Record) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(r, author, at, (*Record).table)
}
