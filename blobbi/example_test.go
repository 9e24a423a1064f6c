package blobbi_test

import (
	"context"
	"fmt"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/blobbi"
)

func ExamplePet() {
	owner, now := moot.GenerateKey(), nostr.Now()
	pet, _ := blobbi.NewEgg(owner.PubKey(), blobbi.NewPetID(), "Pebble", now, time.UTC)
	pet, _ = pet.Hatch(now, time.UTC)
	ev, _ := moot.Sign(context.Background(), owner, pet)

	// Five hours later.
	pet, _ = blobbi.ParsePet(ev)
	now += 5 * 60 * 60
	fmt.Printf("%s %+v\n", pet.Stage, pet.Decay(now).Stats)
	fmt.Println(pet.Care(blobbi.ActionFeed.Effect(), now, time.UTC).Stats.Hunger)
	// Output:
	// baby {Hunger:60 Happiness:78 Health:98 Hygiene:70 Energy:55}
	// 70
}

func ExampleSeed_Appearance() {
	seed := blobbi.Seed("0000000000000000000000000000000000000000000000000000000000000000")
	fmt.Println(seed.Appearance())
	// Output: {#633636 #8A4C61 #240F0F solid none small bloomi}
}

func ExampleProfile() {
	profile := blobbi.Profile{Name: "Ana", XP: 260}
	profile.Daily = profile.Daily.On("2026-07-01", blobbi.Mission{ID: "feed_2", Target: 2})
	profile.Daily.Missions = profile.Daily.Missions.Tally("feed", 1)

	ev, _ := moot.Sign(context.Background(), moot.GenerateKey(), profile)
	fmt.Println(ev.Tags.Find("level"), ev.Content)
	// Output: [level 3] {"missions":{"date":"2026-07-01","daily":[{"id":"feed_2","target":2,"count":1}],"rerolls":3}}
}

func ExampleResolve() {
	owner := moot.GenerateKey()
	pet, _ := blobbi.NewEgg(owner.PubKey(), blobbi.NewPetID(), "Pebble", nostr.Now(), time.UTC)
	mine, _ := moot.Sign(context.Background(), owner, pet)
	theirs, _ := moot.Sign(context.Background(), moot.GenerateKey(), pet)

	collection, _ := blobbi.Resolve(owner.PubKey(), []*nostr.Event{mine, theirs})
	fmt.Println(len(collection.Pets), collection.Pets[0].Name, collection.Ignored()[0].Reason)
	// Output: 1 Pebble unrelated
}

func ExampleResolveInteractions() {
	ctx, owner, friend := context.Background(), moot.GenerateKey(), moot.GenerateKey()
	pet, _ := blobbi.NewEgg(owner.PubKey(), blobbi.NewPetID(), "Pebble", nostr.Now(), time.UTC)
	pet, _ = pet.Hatch(nostr.Now(), time.UTC)
	pet.Stats.Hygiene = 40
	ev, _ := moot.Sign(ctx, owner, pet)
	pet, _ = blobbi.ParsePet(ev)
	wash, _ := moot.Sign(ctx, friend, blobbi.Interaction{Pet: pet.Address(), Action: blobbi.ActionClean, Origin: "companion", Item: "hyg_soap"})

	// The second round finds it applied already.
	for range 2 {
		projection, _ := blobbi.ResolveInteractions(pet, blobbi.DittoItems(), []*nostr.Event{wash})
		pet = projection.Pet
		fmt.Println(len(projection.Applied), pet.Stats.Hygiene)
	}
	// Output:
	// 1 65
	// 0 65
}

func ExampleResolveHistory() {
	ctx, owner := context.Background(), moot.GenerateKey()
	pet := moot.Address{Kind: blobbi.KindPet, PubKey: owner.PubKey(), Identifier: "blobbi-pebble"}
	born, _ := moot.Sign(ctx, owner, blobbi.Record{Pet: pet.Identifier, Type: blobbi.RecordBirth}, moot.At(time.Now().Add(-time.Hour)))
	hatched, _ := moot.Sign(ctx, owner, blobbi.Record{Pet: pet.Identifier, Type: blobbi.RecordHatched})

	history, _ := blobbi.ResolveHistory(pet, []*nostr.Event{hatched, born})
	fmt.Println(history.Records[0].Type, history.Records[1].Type)
	// Output: birth hatched
}

func ExampleInteraction() {
	pet := moot.Address{Kind: blobbi.KindPet, PubKey: moot.GenerateKey().PubKey(), Identifier: "blobbi-pebble"}
	fmt.Println(blobbi.Interaction{Pet: pet, Action: "tickle", Origin: "companion"}.Validate())
	// Output: invalid: action "tickle": must be one of feed, play, clean, medicate, boost
}

func ExampleLogEntry() {
	ev, _ := moot.Sign(context.Background(), moot.GenerateKey(), blobbi.LogEntry{
		Pet: "blobbi-pebble", Action: blobbi.LogFeed, Category: "nutrition",
		Changes: []blobbi.StatChange{{Stat: blobbi.StatHunger, By: 30}},
	})
	fmt.Println(ev.Kind, ev.Tags.Find("stat_change"))
	// Output: 14919 [stat_change hunger:+30]
}

func ExampleBreeding() {
	ana, ben := moot.GenerateKey(), moot.GenerateKey()
	ev, _ := moot.Sign(context.Background(), ana, blobbi.Breeding{
		ParentA: "blobbi-pebble", OwnerA: ana.PubKey(), ParentB: "blobbi-moss", OwnerB: ben.PubKey(),
	})
	breeding, _ := blobbi.ParseBreeding(ev)
	fmt.Println(breeding.Success, breeding.BredAt == ev.CreatedAt)
	// Output: false true
}

func ExampleRecord() {
	ev, _ := moot.Sign(context.Background(), moot.GenerateKey(), blobbi.Record{Pet: "blobbi-pebble", Type: blobbi.RecordMemory, MemoryTitle: "First snow"})
	fmt.Println(ev.Tags[2:])
	// Output: [[blobbi_id blobbi-pebble] [record_type memory] [memory_title First snow]]
}
