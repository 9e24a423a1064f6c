package blobbi_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/blobbi"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func deletion(name string, after int, events ...*nostr.Event) *nostr.Event {
	return mootest.Sign(name, after, moot.Delete(events...))
}

func names(pets []blobbi.Pet) (all []string) {
	for _, p := range pets {
		all = append(all, p.Name)
	}
	return all
}

func TestCollection(t *testing.T) {
	named := func(after int, id, name string) *nostr.Event {
		return mootest.Sign("ana", after, mootest.Must(blobbi.NewEgg(ana, strings.Repeat(id, 10), name, epoch, nil)))
	}
	gone, broken, strangers := named(0, "c", "Gone"), without(named(1, "d", "Broken"), "b"), mootest.Sign("ben", 9, egg())
	legacy := raw(0, blobbi.KindPet, "", "d=blobbi-moss stage=baby")
	old := raw(99, blobbi.KindOldProfile, "", "d=blobbonaut-profile name=Old")
	events := []*nostr.Event{
		named(0, "b", "Bo"), named(0, "a", "Egg"), named(1, "a", "Al"), gone, deletion("ana", 1, gone), named(0, "d", "Whole"), broken, strangers, legacy, old,
		mootest.Sign("ana", 0, blobbi.Profile{Name: "Ana", Companion: named(0, "b", "").Tags.GetD(), Pets: []string{egg().Slug}}),
	}
	for seed := range uint64(10) {
		c := mootest.Must(blobbi.Resolve(ana, mootest.Noisy(seed, events)))
		assert.Equal(t, []string{"Al", "Bo"}, names(c.Pets))
		assert.Equal(t, []string{"Moss"}, names(c.Legacy))
		assert.Equal(t, "Ana", c.Profile.Name)
		companion, _ := c.Companion()
		assert.Equal(t, "Bo", companion.Name)
	}
	ignored := mootest.Must(blobbi.Resolve(ana, events)).Ignored()
	for ev, reason := range map[*nostr.Event]moot.Reason{
		gone: moot.ReasonDeleted, broken: moot.ReasonUnreadable, strangers: moot.ReasonUnrelated, legacy: blobbi.ReasonLegacy, old: moot.ReasonSuperseded,
	} {
		assert.Equal(t, reason, mootest.ReasonFor(ev, ignored))
	}
	assert.Equal(t, "Old", mootest.Must(blobbi.Resolve(ana, []*nostr.Event{old})).Profile.Name)

	loaded, err := blobbi.Load(t.Context(), mootest.Capped(10, events...), ana)
	require.NoError(t, err)
	assert.Equal(t, []string{"Al", "Bo"}, names(loaded.Pets))
	loaded, err = blobbi.Load(t.Context(), mootest.Failing(moot.NewMemorySource(events...), moot.KindDeletion, errors.New("down")), ana)
	require.ErrorIs(t, err, moot.ErrIncomplete)
	assert.Equal(t, []string{"Al", "Bo", "Gone"}, names(loaded.Pets))
}

func TestAnAgoraEggTakesItsMissionsFromTheProfile(t *testing.T) {
	april := with(without(mootest.Sign("ana", 0, egg()), "progression_state"), "state=incubating")
	idle := mootest.Sign("ana", 0, mootest.Must(blobbi.NewEgg(ana, "ffffffffff", "", epoch, nil)))
	profile := raw(0, blobbi.KindProfile, `{"missions":{"date":"2026-01-01","daily":[],"evolution":[{"id":"interactions","target":7,"count":6}],"rerolls":3}}`,
		"d=blobbonaut-profile b=blobbi:ecosystem:v1")
	c := mootest.Must(blobbi.Resolve(ana, []*nostr.Event{april, idle, profile}))
	assert.False(t, c.Pets[0].Ready(epoch))
	assert.True(t, stored(c.Pets[0].Care(blobbi.ActionClean.Effect(), epoch, nil)).Ready(epoch))
	assert.Nil(t, c.Pets[1].Evolution)
}

func hungry() blobbi.Pet {
	p := baby()
	p.Stats.Hunger = 10
	return stored(p)
}

func TestTwoInteractionsInOneSecondAreEachAppliedOnce(t *testing.T) {
	pet, now := hungry(), moot.At(epoch+5)
	both := []*nostr.Event{interact("ben", 1, pet, blobbi.ActionFeed, ""), interact("cy", 1, pet, blobbi.ActionFeed, "")}
	slices.SortFunc(both, func(a, b *nostr.Event) int { return strings.Compare(a.ID, b.ID) })
	apply := func(pet blobbi.Pet, events []*nostr.Event) blobbi.Pet {
		return stored(mootest.Must(blobbi.ResolveInteractions(pet, nil, events, now)).Pet)
	}
	for seed := range uint64(5) {
		once := apply(pet, mootest.Noisy(seed, both))
		assert.Equal(t, 30, once.Stats.Hunger)
		assert.Equal(t, 30, apply(once, both).Stats.Hunger)
	}
	assert.Equal(t, 30, apply(apply(pet, both[:1]), both).Stats.Hunger, "the second arrived after the owner signed")
}

func TestWhichInteractionsCount(t *testing.T) {
	pet := hungry()
	pet.LastDecayAt = epoch + 7*hour
	other := stored(mootest.Must(blobbi.NewEgg(ana, "ffffffffff", "", epoch, nil)))
	regretted := interact("dee", 2*hour, pet, blobbi.ActionFeed, "")
	want := map[*nostr.Event]moot.Reason{
		interact("ben", hour, pet, blobbi.ActionPlay, "food_apple"):  "",
		interact("ben", 7*hour, pet, blobbi.ActionFeed, "food_moon"): "",
		interact("ben", hour-1, pet, blobbi.ActionFeed, ""):          moot.ReasonStale,
		interact("ben", 7*hour+1, pet, blobbi.ActionFeed, ""):        moot.ReasonFuture,
		interact("ana", 2*hour, pet, blobbi.ActionFeed, ""):          blobbi.ReasonApplied,
		interact("ben", 2*hour, other, blobbi.ActionFeed, ""):        moot.ReasonUnrelated,
		regretted: moot.ReasonDeleted,
	}
	events := []*nostr.Event{deletion("dee", 3*hour, regretted)}
	for ev := range want {
		events = append(events, ev)
	}
	p := mootest.Must(blobbi.ResolveInteractions(pet, blobbi.DittoItems(), events, moot.At(epoch+7*hour)))
	assert.Equal(t, blobbi.Stats{Hunger: 45, Happiness: 100, Health: 100, Hygiene: 98, Energy: 100}, p.Pet.Stats)
	for ev, reason := range want {
		assert.Equal(t, reason, mootest.ReasonFor(ev, p.Ignored()))
	}
	loaded := mootest.Must(blobbi.LoadInteractions(t.Context(), moot.NewMemorySource(events...), pet, blobbi.DittoItems(), moot.At(epoch+7*hour)))
	assert.Equal(t, p.Pet, loaded.Pet)

	_, err := blobbi.ResolveInteractions(egg(), nil, events)
	mootest.RequireProblem(t, err, "pet")
}

func TestAnInteractionWaitsForAnEggToHatch(t *testing.T) {
	pet, now := stored(egg()), moot.At(epoch+5)
	events := []*nostr.Event{interact("ben", 1, pet, blobbi.ActionPlay, "")}
	p := mootest.Must(blobbi.ResolveInteractions(pet, nil, events, now))
	assert.Equal(t, pet.Decay(epoch+5), p.Pet)
	assert.Equal(t, blobbi.ReasonEgg, mootest.ReasonFor(events[0], p.Ignored()))

	hatched := mootest.Must(p.Pet.Hatch(epoch+5, nil))
	assert.Equal(t, 95, mootest.Must(blobbi.ResolveInteractions(hatched, nil, events, now)).Pet.Stats.Energy)
}

func TestHistoryKeepsEveryVersion(t *testing.T) {
	pet := stored(baby())
	record := func(name string, after int, slug string, typ blobbi.RecordType) *nostr.Event {
		return mootest.Sign(name, after, blobbi.Record{Pet: slug, Type: typ})
	}
	breeding := func(after int, owner string) *nostr.Event {
		return mootest.Sign("ana", after, blobbi.Breeding{ParentA: "blobbi-moss", ParentB: pet.Slug, OwnerA: ana, OwnerB: owner})
	}
	regretted := record("ana", 2, pet.Slug, blobbi.RecordMemory)
	events := []*nostr.Event{
		record("ana", 0, pet.Slug, blobbi.RecordBirth), record("ana", 1, pet.Slug, blobbi.RecordHatched),
		regretted, raw(3, moot.KindDeletion, "", "e="+regretted.ID),
		record("ana", 4, "blobbi-moss", blobbi.RecordBirth), record("ben", 5, pet.Slug, blobbi.RecordAdoption),
		breeding(6, ana), breeding(7, mootest.Pub("ben")), interact("ben", 8, pet, blobbi.ActionPlay, ""),
		mootest.Sign("ana", 9, blobbi.LogEntry{Pet: pet.Slug, Action: blobbi.LogFeed, Category: "care", Changes: []blobbi.StatChange{{Stat: blobbi.StatHunger, By: 1}}}),
	}
	check := func(h *blobbi.History) {
		require.Len(t, h.Records, 2)
		assert.Equal(t, events[0].ID, h.Records[0].ID)
		assert.Equal(t, events[1].ID, h.Records[1].ID)
		assert.Len(t, h.Breedings, 1)
		assert.Len(t, h.Interactions, 1)
		assert.Len(t, h.Log, 1)
	}
	for seed := range uint64(10) {
		check(mootest.Must(blobbi.ResolveHistory(pet.Address(), mootest.Noisy(seed, events))))
	}
	check(mootest.Must(blobbi.LoadHistory(t.Context(), moot.NewMemorySource(events...), pet.Address())))
	assert.Equal(t, moot.ReasonDeleted, mootest.ReasonFor(regretted, mootest.Must(blobbi.ResolveHistory(pet.Address(), events)).Ignored()))
}

func TestNoOwnersIsNotEveryone(t *testing.T) {
	assert.Empty(t, blobbi.PetFilters())
	assert.Empty(t, blobbi.ProfileFilters())
	assert.Empty(t, blobbi.HistoryFilters(moot.Address{}))
	assert.Empty(t, blobbi.InteractionFilters(egg(), epoch))
}

func TestDeletingOneRecordKeepsTheOthers(t *testing.T) {
	pet := moot.Address{Kind: blobbi.KindPet, PubKey: mootest.Pub("ana"), Identifier: "blobbi-moss"}
	birth := raw(0, blobbi.KindRecord, "", "blobbi_id=blobbi-moss record_type=birth")
	memory := raw(1, blobbi.KindRecord, "", "blobbi_id=blobbi-moss record_type=memory")
	events := []*nostr.Event{birth, memory, mootest.Sign("ana", 2, moot.Delete(memory))}
	h := mootest.Must(blobbi.ResolveHistory(pet, events))
	require.Len(t, h.Records, 1)
	assert.Equal(t, birth.ID, h.Records[0].ID)

	events = append(events, mootest.Sign("ana", 3, moot.Deletion{Addresses: []moot.Address{moot.AddressOf(birth)}}))
	assert.Empty(t, mootest.Must(blobbi.ResolveHistory(pet, events)).Records, "by address alone, it means them all")
}
