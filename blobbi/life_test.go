package blobbi_test

import (
	"math"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot/blobbi"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestDecay(t *testing.T) {
	adult := mootest.Must(baby().Evolve(epoch, nil))
	low := egg()
	low.Stats = blobbi.Stats{Hunger: 1, Happiness: 2, Health: 3, Hygiene: 4, Energy: 5}
	// Worked from the spec's rates.
	for name, c := range map[string]struct {
		pet   blobbi.Pet
		hours nostr.Timestamp
		want  blobbi.Stats
	}{
		"egg":          {low, 1, blobbi.Stats{Hunger: 100, Happiness: 2, Health: 3, Hygiene: 4, Energy: 100}},
		"baby":         {baby(), 10, blobbi.Stats{Hunger: 20, Happiness: 55, Health: 61, Hygiene: 40, Energy: 10}},
		"baby, asleep": {baby().Sleep(epoch), 10, blobbi.Stats{Hunger: 84, Happiness: 91, Health: 100, Hygiene: 88, Energy: 100}},
		"adult":        {adult, 10, blobbi.Stats{Hunger: 50, Happiness: 75, Health: 93, Hygiene: 60, Energy: 45}},
		"backwards":    {adult, -10, adult.Stats},
		"for ever":     {adult, math.MaxInt64 / hour / 2, blobbi.Stats{Hunger: 1, Happiness: 1, Health: 1, Hygiene: 1, Energy: 1}},
	} {
		assert.Equal(t, c.want, c.pet.Decay(epoch+c.hours*hour).Stats, name)
	}
	later := baby().Decay(epoch + 10*hour)
	assert.Equal(t, blobbi.UrgencyCritical, later.Urgency(blobbi.StatHunger))
	assert.Equal(t, blobbi.UrgencyWarning, later.Urgency(blobbi.StatHygiene))
	assert.Equal(t, blobbi.UrgencyNone, low.Urgency(blobbi.StatHunger))
}

func TestPuttingAPetToSleepKeepsItsEvolution(t *testing.T) {
	awake := stored(baby().Care(blobbi.ActionFeed.Effect(), epoch, nil))
	asleep := stored(awake.Sleep(epoch + hour))
	assert.Equal(t, blobbi.StateSleeping, asleep.State)
	assert.Equal(t, blobbi.ProgressionEvolving, asleep.Progression)
	assert.Equal(t, epoch, asleep.ProgressionStartedAt)
	assert.Equal(t, awake.Evolution, asleep.Evolution)
	assert.Equal(t, 1, asleep.Evolution[2].Count)
	assert.Equal(t, 91, asleep.Stats.Energy, "the hour before was spent awake")
}

func TestStagesGoOneWay(t *testing.T) {
	adult := mootest.Must(baby().Evolve(epoch, nil))
	failure := func(_ blobbi.Pet, err error) error { return err }
	for _, err := range []error{
		failure(egg().Evolve(epoch, nil)), failure(egg().StartEvolution(epoch)), failure(baby().Hatch(epoch, nil)),
		failure(baby().Incubate(epoch)), failure(adult.Evolve(epoch, nil)),
	} {
		mootest.RequireProblem(t, err, "stage")
	}
	mootest.RequireProblem(t, failure(baby().StartEvolution(epoch)), "progression_state")
	mootest.RequireProblem(t, failure(adult.CancelProgression(epoch)), "progression_state")

	cancelled := mootest.Sign("ana", 0, mootest.Must(stored(baby()).CancelProgression(epoch)))
	assert.JSONEq(t, `{"evolution":[]}`, cancelled.Content)
	assert.Nil(t, cancelled.Tags.Find("progression_started_at"))
}

func TestHatchingKeepsTheCheckpointAndUnknownContent(t *testing.T) {
	ev := mootest.Raw("ana", 0, blobbi.KindPet, `{"x":1,"social_checkpoint":{"processed_until":9,"last_event_id":"a"}}`, mootest.Sign("ana", 0, egg()).Tags...)
	hatched := mootest.Sign("ana", 0, mootest.Must(mootest.Must(blobbi.ParsePet(ev)).Hatch(epoch, nil)))
	assert.Contains(t, hatched.Content, `{"x":1,"social_checkpoint":{"processed_until":9,"last_event_id":"a"},`)
}

func TestReady(t *testing.T) {
	assert.False(t, egg().Ready(epoch))
	p := baby()
	p.Evolution = p.Evolution.Tally("interactions", 21).Credit("edit_profile", "e")
	for _, id := range []string{"1", "2", "2", "3"} {
		assert.False(t, p.Ready(epoch))
		p.Evolution = p.Evolution.Credit("create_themes", id).Credit("color_moments", id)
	}
	assert.True(t, p.Ready(epoch))
	assert.False(t, p.Ready(epoch+3*hour), "its energy has fallen to 73")
}

func TestA23HourDayKeepsTheStreak(t *testing.T) {
	zone := mootest.Must(time.LoadLocation("Europe/Berlin"))
	on := func(day int) nostr.Timestamp {
		return nostr.Timestamp(time.Date(2026, 3, day, 0, 30, 0, 0, zone).Unix())
	}
	require.EqualValues(t, 23*hour, on(30)-on(29))
	streak := blobbi.Streak{Days: 4, LastAt: on(29), LastDay: "2026-03-29"}
	for day, want := range map[int]int{28: 5, 29: 4, 30: 5, 31: 1} {
		assert.Equal(t, want, streak.Extend(on(day), zone).Days, day)
	}
}

func TestMissionsAreReadAsTheAppsDo(t *testing.T) {
	const content = `{"missions":{"date":"2026-01-01","rerolls":1.9,"evolution":[{"id":"old","target":1,"count":0}],"daily":[
		{"id":"both","target":2.7,"count":9,"events":["a",1,"a"]}, {"id":"neither","target":1}, 7, {"id":"low","target":0,"count":-3}]}}`
	p := mootest.Must(blobbi.ParseProfile(raw(0, blobbi.KindProfile, content, "d=x")))
	assert.Equal(t, blobbi.Missions{{ID: "both", Target: 2, ByEvent: true, Events: []string{"a", "a"}}, {ID: "low", Target: 1}}, p.Daily.Missions)
	assert.Equal(t, blobbi.DialectAgora, p.Dialect)
	assert.Equal(t, p.Daily.Evolution, p.EvolutionOf(blobbi.Pet{Progression: blobbi.ProgressionIncubating}))
	assert.Equal(t, baby().Evolution, p.EvolutionOf(baby()))

	next := blobbi.Mission{ID: "sleep_1", Target: 1}
	_, err := p.Daily.Reroll("both", next)
	mootest.RequireProblem(t, err, "daily")
	rerolled := mootest.Must(p.Daily.Reroll("low", next))
	assert.Equal(t, next, rerolled.Missions[1])
	_, err = rerolled.Reroll("sleep_1", blobbi.Mission{ID: "feed_1", Target: 1})
	mootest.RequireProblem(t, err, "rerolls")
	assert.Equal(t, rerolled, rerolled.On("2026-01-01", next))
	assert.Equal(t, 3, rerolled.On("2026-01-02", next).Rerolls)
}

func TestEveryLifeStaysValidAndLeavesItsPastAlone(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		pet, now := egg(), epoch
		for range 8 {
			now += nostr.Timestamp(rapid.IntRange(0, 30*hour).Draw(t, "wait"))
			before := mootest.Must(pet.Build(ana, now))
			next, err := pet, error(nil)
			switch rapid.IntRange(0, 7).Draw(t, "step") {
			case 0:
				next = pet.Sleep(now)
			case 1:
				next = pet.Wake(now)
			case 2:
				next = pet.Care(rapid.SampledFrom(blobbi.DittoItems()).Draw(t, "item").Effect, now, nil)
			case 3:
				next, err = pet.Incubate(now)
			case 4:
				next, err = pet.Hatch(now, nil)
			case 5:
				next, err = pet.StartEvolution(now)
			case 6:
				next, err = pet.Evolve(now, nil)
			case 7:
				next, err = pet.CancelProgression(now)
			}
			require.Equal(t, before, mootest.Must(pet.Build(ana, now)))
			if err != nil {
				continue
			}
			pet = mootest.Must(blobbi.ParsePet(mootest.Must(next.Build(ana, now))))
			require.NoError(t, pet.Validate())
			next.Meta = pet.Meta
			require.Equal(t, next, pet)
		}
	})
}
