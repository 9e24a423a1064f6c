package blobbi

import (
	"cmp"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// NewEgg returns an owner's new pet, to be signed. id is from [NewPetID], and an
// empty name is "Egg". zone is the owner's, in which streaks count their days.
func NewEgg(owner, id, name string, now nostr.Timestamp, zone *time.Location) (Pet, error) {
	if err := model.CheckKeys("owner", owner); err != nil {
		return Pet{}, err
	}
	if !wire.IsHex(id, petIDDigits) {
		return Pet{}, wire.Invalid("id", id, petIDRule+"; see NewPetID")
	}
	slug := petPrefix + ownerPart(owner) + "-" + id
	p := Pet{
		Slug: slug, Name: cmp.Or(name, "Egg"), Seed: NewSeed(owner, slug, now),
		Stage: StageEgg, State: StateActive, Progression: ProgressionNone, Generation: 1,
		Stats: fullStats(), LastDecayAt: now, LastInteraction: now, Streak: Streak{}.Extend(now, zone),
	}
	p.Stored = p.Appearance()
	return p, nil
}

// Care returns the pet after its owner's care: an [Action.Effect] or an [Item]'s.
// It extends the streak and counts towards a hatching or evolution under way.
// Like every step, it first decays the pet to now.
func (p Pet) Care(effect Effect, now nostr.Timestamp, zone *time.Location) Pet {
	p = p.touch(now)
	p.Stats, p.Streak = p.Stats.apply(effect), p.Streak.Extend(now, zone)
	if p.Progression.underWay() {
		p.Evolution = p.Evolution.Tally(interactionsMission, 1)
	}
	return p
}

// Sleep returns the pet asleep from now, with its progression and missions as
// they were. Setting State alone would count the time since LastDecayAt as sleep.
func (p Pet) Sleep(now nostr.Timestamp) Pet {
	p = p.touch(now)
	p.State = StateSleeping
	return p
}

// Wake returns the pet active from now.
func (p Pet) Wake(now nostr.Timestamp) Pet {
	p = p.touch(now)
	p.State = StateActive
	return p
}

// Incubate starts an egg on its hatching missions, or starts it again. Like the
// steps that follow, it fails with moot.ErrInvalid at the wrong stage.
func (p Pet) Incubate(now nostr.Timestamp) (Pet, error) {
	if err := p.checkStage(StageEgg, "incubate"); err != nil {
		return Pet{}, err
	}
	p = p.touch(now).progress(ProgressionIncubating, now, hatchMissions())
	p.Stats.Hunger, p.Stats.Energy = maxStat, maxStat
	return p, nil
}

// Hatch turns an egg into a baby with full stats, which starts evolving at once.
// Neither Hatch nor any reader requires [Pet.Ready].
func (p Pet) Hatch(now nostr.Timestamp, zone *time.Location) (Pet, error) {
	if err := p.checkStage(StageEgg, "hatch"); err != nil {
		return Pet{}, err
	}
	p = p.Wake(now).progress(ProgressionEvolving, now, evolveMissions())
	p.Stage, p.Stats, p.Streak = StageBaby, fullStats(), p.Streak.Extend(now, zone)
	return p, nil
}

// StartEvolution starts a baby that is not yet evolving on its missions.
func (p Pet) StartEvolution(now nostr.Timestamp) (Pet, error) {
	if err := p.checkStage(StageBaby, "start evolving"); err != nil {
		return Pet{}, err
	}
	if p.Progression == ProgressionEvolving {
		return Pet{}, wire.Invalid("progression_state", string(p.Progression), "is already under way")
	}
	return p.touch(now).progress(ProgressionEvolving, now, evolveMissions()), nil
}

// Evolve turns a baby into the adult that its seed determines, with the same stats.
// It does not require [Pet.Ready].
func (p Pet) Evolve(now nostr.Timestamp, zone *time.Location) (Pet, error) {
	if err := p.checkStage(StageBaby, "evolve"); err != nil {
		return Pet{}, err
	}
	p = p.Wake(now).progress(ProgressionNone, 0, Missions{})
	p.Stage, p.Streak = StageAdult, p.Streak.Extend(now, zone)
	p.Stored.AdultType = p.Appearance().AdultType
	return p, nil
}

// CancelProgression stops an incubation or evolution, and forgets its progress.
func (p Pet) CancelProgression(now nostr.Timestamp) (Pet, error) {
	if !p.Progression.underWay() {
		return Pet{}, wire.Invalid("progression_state", string(p.Progression), "must be incubating or evolving to be cancelled")
	}
	return p.touch(now).progress(ProgressionNone, 0, Missions{}), nil
}

// Ready reports whether the pet has earned its next stage: its missions are
// done, and a baby has every stat at 80 or more at the time.
func (p Pet) Ready(now nostr.Timestamp) bool {
	switch {
	case p.Stage == StageEgg && p.Progression == ProgressionIncubating:
		return p.Evolution.Done()
	case p.Stage == StageBaby && p.Progression == ProgressionEvolving:
		s := p.Decay(now).Stats
		return p.Evolution.Done() && min(s.Hunger, s.Happiness, s.Health, s.Hygiene, s.Energy) >= 80
	}
	return false
}

func (p Pet) checkStage(stage Stage, verb string) error {
	if p.Stage != stage {
		return wire.Invalid("stage", string(p.Stage), "must be "+string(stage)+" to "+verb)
	}
	return nil
}

// touch begins every step. Its result is a copy that may be written to.
func (p Pet) touch(now nostr.Timestamp) Pet {
	p = p.Decay(now)
	p.LastInteraction = now
	return p
}

// progress replaces the progression and clears its old data. Call touch first.
func (p Pet) progress(to Progression, since nostr.Timestamp, missions Missions) Pet {
	p.Progression, p.ProgressionStartedAt, p.Evolution = to, since, missions
	p.Tasks, p.CompletedTasks = nil, nil
	p.Extra = slices.DeleteFunc(p.Extra, named("task", "task_completed", "progression_started_at", "state_started_at"))
	return p
}
