package blobbi_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/nbd-wtf/go-nostr/nip19"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/blobbi"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestModelRules(t *testing.T) {
	t.Run("pet", func(t *testing.T) {
		p := baby()
		p.Social, p.Experience, p.Mood, p.Traits = true, 12, "happy", []string{"shy", "curious"}
		p.Tasks, p.CompletedTasks = []blobbi.Task{{Name: "interactions", Count: 3}}, []string{"edit_profile"}
		p.Checkpoint = blobbi.Checkpoint{At: epoch, EventID: mootest.ID("care")}
		mootest.CheckModel(t, p, blobbi.ParsePet)
	})
	t.Run("profile", func(t *testing.T) {
		mootest.CheckModel(t, blobbi.Profile{
			Name: "Ana", Companion: egg().Slug, Pets: []string{egg().Slug}, Onboarded: true, PettingLevel: 2, XP: 260, Room: blobbi.RoomKitchen,
			Daily: blobbi.Daily{}.On("2026-01-01", blobbi.DailyMissions()[:3]...),
			Coins: new(0), Inventory: []blobbi.Holding{{Item: "toy_ball", Quantity: 2}}, Achievements: []string{"first"}, LifetimePets: 1,
		}, blobbi.ParseProfile)
	})
	t.Run("interaction", func(t *testing.T) {
		mootest.CheckModel(t, blobbi.Interaction{Pet: stored(egg()).Address(), Action: blobbi.ActionFeed, Origin: "companion", Item: "food_apple"}, blobbi.ParseInteraction)
	})
	t.Run("log entry", func(t *testing.T) {
		mootest.CheckModel(t, blobbi.LogEntry{
			Pet: "blobbi-pebble", Action: blobbi.LogPlay, Category: "enrichment", Content: "Fetch", PlayMinutes: 5,
			Changes:       []blobbi.StatChange{{Stat: blobbi.StatHappiness, By: 25}, {Stat: blobbi.StatEnergy, By: -10}},
			SkillImproved: blobbi.Pair{Key: "agility", Value: "2"},
		}, blobbi.ParseLogEntry)
	})
	t.Run("breeding", func(t *testing.T) {
		mootest.CheckModel(t, blobbi.Breeding{
			ParentA: "blobbi-pebble", ParentB: "blobbi-moss", OwnerA: ana, OwnerB: mootest.Pub("ben"), BredAt: epoch, Success: true, Offspring: "blobbi-sprout",
		}, blobbi.ParseBreeding)
	})
	t.Run("record", func(t *testing.T) {
		mootest.CheckModel(t, blobbi.Record{
			Pet: "blobbi-pebble", Type: blobbi.RecordBirth, Generation: 1, Creator: ana, DesignURL: "https://example.com/pebble.png",
			InitialTraits: []string{"shy"}, HatchedAt: epoch, BaseColor: "#AA66CC",
		}, blobbi.ParseRecord)
	})
}

func TestBadEventsNameTheTag(t *testing.T) {
	pet := mootest.Sign("ana", 0, baby())
	care := interact("ana", 0, stored(egg()), blobbi.ActionFeed, "")
	profile := mootest.Sign("ana", 0, blobbi.Profile{})
	for field, events := range map[string][]*nostr.Event{
		"b":                {without(pet, "b"), with(pet, "b=other"), without(profile, "b")},
		"d":                {without(pet, "d"), without(profile, "d")},
		"stage":            {with(pet, "stage=ghost")},
		"state":            {without(pet, "state"), with(pet, "state=dead")},
		"last_interaction": {without(pet, "last_interaction")},
		"hunger":           {with(pet, "hunger=101"), with(pet, "hunger=12abc"), with(pet, "hunger=-1")},
		"seed":             {with(pet, "seed=abc")},
		"base_color":       {with(pet, "base_color=url(x)")},
		"p":                {with(care, "p="+mootest.Pub("ben"))},
		"action":           {with(care, "action=pet"), raw(0, blobbi.KindLogEntry, "", "blobbi_id=x action=juggle action_category=care stat_change=hunger:1")},
		"source":           {without(care, "source")},
		"storage":          {with(profile, "storage=apple:0"), with(profile, "storage=apple")},
		"stat_change":      {raw(0, blobbi.KindLogEntry, "", "blobbi_id=x action=feed action_category=care")},
		"record_type":      {raw(0, blobbi.KindRecord, "", "blobbi_id=x record_type=death")},
		"evolution":        {mootest.Raw("ana", 0, blobbi.KindPet, `{"evolution":[{"id":"x"}]}`, pet.Tags...)},
	} {
		for _, ev := range events {
			mootest.RequireProblem(t, blobbi.Validate(ev), field)
		}
	}
	require.ErrorIs(t, blobbi.Validate(mootest.Forge(pet)), moot.ErrBadSignature)
}

func TestNumbersAreReadAsTheAppsDo(t *testing.T) {
	p := mootest.Must(blobbi.ParsePet(with(without(mootest.Sign("ana", 0, baby()), "energy"), "hunger=12abc happiness=12.9 health=lots hygiene=0")))
	assert.Equal(t, blobbi.Stats{Hunger: 12, Happiness: 12, Health: 100, Hygiene: 0, Energy: 100}, p.Stats)
}

func TestOlderPetsAreReadAndRewritten(t *testing.T) {
	april := with(without(mootest.Sign("ana", 0, egg()), "progression_state"), "state=incubating state_started_at=5")
	p := mootest.Must(blobbi.ParsePet(april))
	assert.Equal(t, blobbi.DialectAgora, p.Dialect)
	assert.Subset(t, mootest.Sign("ana", 0, p).Tags, tags("state=active progression_state=incubating progression_started_at=5"))

	original := raw(0, blobbi.KindPet, "A sentence.", "d=blobbi-mr_MOSS t=blobbi stage=egg is_sleeping=true egg_temperature=90 base_color=blue last_meal=7")
	require.NoError(t, blobbi.Validate(original))
	p = mootest.Must(blobbi.ParsePet(original))
	assert.Equal(t, blobbi.DialectLegacy, p.Dialect)
	assert.Equal(t, "Mr Moss", p.Name)
	assert.Equal(t, blobbi.StateSleeping, p.State)
	assert.Equal(t, "#F59E0B", p.Appearance().BaseColor)
	assert.Equal(t, blobbi.Original{VisibleToOthers: true, EggTemperature: new(90), LastMeal: 7}, p.Original())

	marked := mootest.Must(blobbi.ParsePet(with(mootest.Sign("ana", 0, egg()), "t=blobbi client=blobbi fees=1 equip=hat=slot1")))
	assert.Equal(t, blobbi.DialectLegacy, marked.Dialect)
	assert.Equal(t, blobbi.DialectCurrent, stored(marked).Dialect)
	assert.Equal(t, tags("equip=hat=slot1"), stored(marked).Extra)
}

func TestALegacyPetKeepsItsTagsUntilItIsCurrent(t *testing.T) {
	const old = "t=blobbi t=pets client=blobbi egg_temperature=80 shell_integrity=90 start_incubation=5 incubation_progress=60"
	p := mootest.Must(blobbi.ParsePet(raw(0, blobbi.KindPet, "", "d=blobbi-pip stage=egg "+old)))
	p.Mood = "happy"
	assert.Equal(t, tags(old), stored(p).Extra)

	p.Slug = "Anything At All"
	mootest.RequireProblem(t, p.Validate(), "d")
	p.Slug = egg().Slug
	assert.Equal(t, tags(old), stored(p).Extra, "it has no seed yet")

	p.Seed, p.Extra = egg().Seed, append(p.Extra, nostr.Tag{"client", "mine"})
	assert.Equal(t, blobbi.DialectCurrent, stored(p).Dialect)
	edit := mootest.Sign("ana", 0, p)
	assert.Contains(t, edit.Tags, nostr.Tag{"client", "mine"})
	for _, tag := range tags(old) {
		assert.NotContains(t, edit.Tags, tag)
	}
}

func TestSlugAndSeedNeverChange(t *testing.T) {
	p := stored(egg())
	p.Slug, p.Seed = "blobbi-000000000000-0000000000", blobbi.Seed(mootest.ID("other"))
	mootest.RequireProblem(t, p.Validate(), "d", "seed")
	_, err := blobbi.NewEgg(ana, "short", "", epoch, nil)
	mootest.RequireProblem(t, err, "id")
	_, err = blobbi.NewEgg("npub1", blobbi.NewPetID(), "", epoch, nil)
	mootest.RequireProblem(t, err, "owner")
}

func TestChangingAProfilesTagsKeepsItsMissions(t *testing.T) {
	const content = `{"room_layouts":{"v":1}, "missions":{"date":"2026-01-01","daily":[{"id":"feed_2","target":2,"count":1}],"rerolls":2}}`
	p := mootest.Must(blobbi.ParseProfile(raw(0, blobbi.KindProfile, content, "d=blobbonaut-profile b=blobbi:ecosystem:v1 inv=hat=1")))
	p.Name, p.Coins = "Ana", new(5)
	edit := mootest.Sign("ana", 0, p)
	assert.Equal(t, content, edit.Content)
	assert.Subset(t, edit.Tags, tags("name=Ana coins=5 inv=hat=1"))

	p.Daily.Missions = p.Daily.Missions.Tally("feed", 1)
	assert.JSONEq(t, `{"room_layouts":{"v":1},"missions":{"date":"2026-01-01","daily":[{"id":"feed_2","target":2,"count":2}],"rerolls":2}}`, mootest.Sign("ana", 0, p).Content)
}

func TestABareStorageTagDoesNoHarm(t *testing.T) {
	ev := raw(0, blobbi.KindOldProfile, "", "d=Blobbonaut-02a70b6d name= storage storage=toy_ball:2 achievements has onboarding_done=true petting_level=3")
	require.NoError(t, blobbi.Validate(ev))
	p := mootest.Must(blobbi.ParseProfile(ev))
	assert.Equal(t, []blobbi.Holding{{Item: "toy_ball", Quantity: 2}}, p.Inventory)
	assert.Empty(t, p.Pets)

	edit := mootest.Sign("ana", 0, p)
	require.NoError(t, blobbi.Validate(edit))
	assert.Equal(t, blobbi.KindProfile, edit.Kind)
	assert.Subset(t, edit.Tags, tags("d=blobbonaut-"+ana[:12]+" storage=toy_ball:2 blobbi_onboarding_done=true pettingLevel=3"))
}

func TestTheOriginalSpecsSpellings(t *testing.T) {
	npub := mootest.Must(nip19.EncodePublicKey(ana))
	ev := raw(0, blobbi.KindBreeding, "", "parent_a=a parent_b=b owner_a="+npub+" owner_b="+ana+" breed_time=2026-01-01T00:00:00Z success=false")
	require.NoError(t, blobbi.Validate(ev))
	b := mootest.Must(blobbi.ParseBreeding(ev))
	assert.Equal(t, ana, b.OwnerA)
	assert.Equal(t, epoch, b.BredAt)
}

func TestLevels(t *testing.T) {
	for xp, level := range map[int]int{0: 1, 99: 1, 100: 2, 260: 3, 39199: 19, 39200: 20, 1 << 30: 20} {
		assert.Equal(t, level, blobbi.Profile{XP: xp}.Level(), xp)
	}
}
