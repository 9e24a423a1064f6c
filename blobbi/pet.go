package blobbi

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Pet is the state of one Blobbi (kind 31124). Its author is the owner. Start from
// [NewEgg], and afterwards from the newest event.
//
// Build republishes as today's apps do. It writes the appearance from the seed. It
// drops the event's "t" and "client" tags and the original app's incubation tags,
// because apps would hide the pet. A pet without a canonical slug or a seed is
// hidden anyway, and keeps those tags.
type Pet struct {
	moot.Meta
	Slug  string // the "d" tag; never changes, but from a legacy one to a canonical one
	Name  string // made from the slug when absent
	Seed  Seed   // never changes
	Stage Stage
	State State // empty is StateActive

	Progression          Progression // empty is ProgressionNone
	ProgressionStartedAt nostr.Timestamp
	Evolution            Missions // for the hatching or evolution under way
	Tasks                []Task   // a cache of progress that some apps keep
	CompletedTasks       []string

	Stats           Stats           // as they were at LastDecayAt; see [Pet.Decay]
	LastDecayAt     nostr.Timestamp // without it, no time passes
	LastInteraction nostr.Timestamp // if zero, Build writes the time of the parsed event, or else of the new one
	Streak          Streak
	Experience      int
	Generation      int
	BreedingReady   bool

	Social     bool // invites interactions from others
	Checkpoint Checkpoint

	Stored       Appearance // what the tags say; draw [Pet.Appearance] instead
	Personality  []string
	Traits       []string
	FavoriteFood string
	VoiceType    string
	Mood         string
	Theme        string
	CrossoverApp string

	Dialect Dialect
}

// A Stage is a pet's age.
type Stage string

// The stages, in order. There is no way back, and no death.
const (
	StageEgg   Stage = "egg"
	StageBaby  Stage = "baby"
	StageAdult Stage = "adult"
)

// A State is whether a pet is awake, at any stage.
type State string

// The states. A hibernating pet decays as an active one does.
const (
	StateActive      State = "active"
	StateSleeping    State = "sleeping"
	StateHibernating State = "hibernating"
)

// A Progression is a pet's way to its next stage.
type Progression string

// The progressions.
const (
	ProgressionNone       Progression = "none"
	ProgressionIncubating Progression = "incubating" // an egg's
	ProgressionEvolving   Progression = "evolving"   // a baby's
)

func (p Progression) underWay() bool { return p == ProgressionIncubating || p == ProgressionEvolving }

// A Task is the progress of one step towards the next stage.
type Task struct {
	Name  string
	Count int
}

var (
	stageType       = wire.Enum(StageEgg, StageBaby, StageAdult)
	plainStateType  = wire.Enum(StateActive, StateSleeping, StateHibernating)
	progressionType = listed(ProgressionNone, ProgressionIncubating, ProgressionEvolving)

	// Agora kept the progression in the state tag.
	stateType = wire.Type[State]{
		Read: func(tag nostr.Tag) (State, error) {
			if Progression(wire.At(tag, 1)).underWay() {
				return StateActive, nil
			}
			return plainStateType.Read(tag)
		},
		Write: plainStateType.Write,
	}

	socialType = wire.Scalar(func(s string) (bool, error) { return s == "open", nil }, func(open bool) string {
		if open {
			return "open"
		}
		return "closed"
	})

	taskType = counted(countType, "must be <name>:<count>",
		func(name string, n int) Task { return Task{name, n} }, func(t Task) (string, int) { return t.Name, t.Count })
)

func (p *Pet) table(t *wire.Table) {
	model.Kind(t, &p.Meta, KindPet)
	isNew := p.Event == nil
	if !t.Reading() {
		p.prepare(t)
	}
	wire.Essential(t, "d", &p.Slug, wire.Text)
	t.Fixed("b", ecosystem)
	text(t, "name", &p.Name)
	wire.Essential(t, "stage", &p.Stage, stageType)
	wire.Optional(t, "state", &p.State, stateType)
	// A step to another stage, or a decay, writes its defaults too.
	defaulted(t, "progression_state", &p.Progression, progressionType, ProgressionNone, wire.At(t.Old("stage"), 1) != string(p.Stage))
	renamed(t, "progression_started_at", "state_started_at", &p.ProgressionStartedAt, timeType, false)
	optional(t, "seed", &p.Seed, seedType)
	optional(t, "generation", &p.Generation, generationType)
	defaulted(t, "breeding_ready", &p.BreedingReady, boolType, false, isNew)
	defaulted(t, "experience", &p.Experience, countType, 0, isNew)
	defaulted(t, "care_streak", &p.Streak.Days, countType, 0, isNew)
	optional(t, "care_streak_last_at", &p.Streak.LastAt, timeType)
	optional(t, "care_streak_last_day", &p.Streak.LastDay, dayType)
	decayedAt, _ := readTag(t.Old("last_decay_at"), timeType)
	p.Stats.table(t, isNew || p.LastDecayAt != decayedAt)
	defaulted(t, "last_interaction", &p.LastInteraction, secondsType, 0, true)
	optional(t, "last_decay_at", &p.LastDecayAt, timeType)
	optional(t, "social", &p.Social, socialType)
	if t.Reading() {
		p.readOlderForms(t)
	}
	p.Stored.table(t, p.Dialect)
	wire.Repeated(t, "personality", &p.Personality, wire.Text)
	wire.Repeated(t, "trait", &p.Traits, wire.Text)
	text(t, "favorite_food", &p.FavoriteFood)
	text(t, "voice_type", &p.VoiceType)
	text(t, "mood", &p.Mood)
	text(t, "theme", &p.Theme)
	text(t, "crossover_app", &p.CrossoverApp)
	wire.Repeated(t, "task", &p.Tasks, taskType)
	wire.Repeated(t, "task_completed", &p.CompletedTasks, wire.Text)

	c := openContent(t)
	member(c, "evolution", &p.Evolution, missionsType)
	member(c, "social_checkpoint", &p.Checkpoint, checkpointType)
}

// prepare checks and changes a pet before it is written, so that today's apps show it.
func (p *Pet) prepare(t *wire.Table) {
	const forever = "must never change"
	t.Check(p.Event != nil || p.Seed != "", "seed", "", "is required")
	// A legacy pet may be given the slug and seed that it lacks.
	if slug := wire.At(t.Old("d"), 1); petID(slug) != "" {
		t.Check(p.Slug == slug, "d", p.Slug, forever)
	} else if p.Slug != slug {
		t.Check(p.Slug == "" || petID(p.Slug) != "", "d", p.Slug, "must be blobbi-<12 hex digits>-<10 hex digits>; see NewEgg")
	}
	if seed, ok := readTag(t.Old("seed"), seedType); ok {
		t.Check(p.Seed == seed, "seed", string(p.Seed), forever)
	}
	t.Check(p.Name != "", "name", "", "is required")

	p.State, p.Progression = cmp.Or(p.State, StateActive), cmp.Or(p.Progression, ProgressionNone)
	p.LastInteraction = cmp.Or(p.LastInteraction, p.CreatedAt, t.Event().CreatedAt)
	if p.Seed.usable() {
		p.Stored = p.Appearance()
	}
	if p.Stage != StageAdult {
		p.Stored.AdultType = ""
		t.Drop(named("adult_type"))
	}
	if !p.staysLegacy() {
		p.dropOlderForms(t)
	}
}

func named(names ...string) func(nostr.Tag) bool {
	return func(tag nostr.Tag) bool { return slices.Contains(names, wire.At(tag, 0)) }
}

// clone returns a pet that shares nothing with p but its Event.
func (p Pet) clone() Pet {
	if p.Extra != nil {
		p.Extra = wire.CloneTags(p.Extra)
	}
	p.Evolution, p.Tasks, p.CompletedTasks = p.Evolution.clone(), slices.Clone(p.Tasks), slices.Clone(p.CompletedTasks)
	p.Personality, p.Traits = slices.Clone(p.Personality), slices.Clone(p.Traits)
	return p
}

// ParsePet reads a kind 31124 event of any dialect.
func ParsePet(ev *nostr.Event) (Pet, error) { return wire.Parse(ev, (*Pet).table) }

// Validate implements [moot.Model].
func (p Pet) Validate() error { return wire.Validate(p, (*Pet).table) }

// Build implements [moot.Model].
func (p Pet) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(p, author, at, (*Pet).table)
}
