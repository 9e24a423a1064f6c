package geocache_test

import (
	"context"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/geocache"
)

func ExampleResolve() {
	ctx := context.Background()
	owner, tin, ana := moot.GenerateKey(), moot.GenerateKey(), moot.GenerateKey()

	// The owner lists the cache, and leaves a link inside it.
	listing, _ := moot.Sign(ctx, owner, geocache.Listing{
		Slug: "mill", Name: "Mill Tin", Geohash: "gcpvj0duq", Difficulty: 2, Terrain: 1, Size: geocache.SizeSmall,
		FirstToFind: true, VerificationKey: tin.PubKey(),
	})
	link, _ := geocache.ClaimLink("https://example.com", moot.AddressOf(listing), tin)

	// Ana finds it.
	address, key, _ := geocache.ParseClaimLink(link)
	proof, _ := moot.Sign(ctx, key, geocache.Proof{Finder: ana.PubKey(), Cache: address})
	log, _ := moot.Sign(ctx, ana, geocache.FoundLog{Cache: address, Proof: proof, Content: "Dry and intact."})

	cache, _ := geocache.Resolve(address, []*nostr.Event{listing, log})
	fmt.Println("verified:", cache.Finds[0].Verified)
	fmt.Println("Ana was first:", cache.FirstFinder == ana.PubKey())
	// Output:
	// verified: true
	// Ana was first: true
}

func ExampleListing() {
	ev, _ := moot.Sign(context.Background(), moot.GenerateKey(), geocache.Listing{
		Slug: "mill", Name: "Mill Tin", Geohash: "gcpvj", Difficulty: 2, Terrain: 1, Size: geocache.SizeSmall,
	})
	fmt.Println(ev.Tags)
	// Output: [[d mill] [name Mill Tin] [g gcp] [g gcpv] [g gcpvj] [D 2] [T 1] [S small]]
}

func ExampleFoundLog() {
	ctx := context.Background()
	listing, _ := moot.Sign(ctx, moot.GenerateKey(), geocache.Listing{
		Slug: "mill", Name: "Mill Tin", Geohash: "gcpvj0duq", Difficulty: 2, Terrain: 1, Size: geocache.SizeSmall,
	})
	ev, _ := moot.Sign(ctx, moot.GenerateKey(), geocache.FoundLog{Cache: moot.AddressOf(listing), Content: "Found it."})

	cache, _ := geocache.ParseListing(listing)
	log, _ := geocache.ParseFoundLog(ev)
	fmt.Println(cache.CheckFind(log))
	// Output: no proof
}

func ExampleCommentLog() {
	cache := moot.Address{Kind: geocache.KindListing, PubKey: moot.GenerateKey().PubKey(), Identifier: "mill"}
	ev, _ := moot.Sign(context.Background(), moot.GenerateKey(), geocache.CommentLog{Cache: cache, Type: geocache.LogNotFound})
	fmt.Println(ev.Kind, ev.Tags.Find("K"), ev.Tags.Find("t"))
	// Output: 1111 [K 37516] [t dnf]
}

func ExampleProof() {
	tin, finder := moot.GenerateKey(), moot.GenerateKey().PubKey()
	cache := moot.Address{Kind: geocache.KindListing, PubKey: moot.GenerateKey().PubKey(), Identifier: "mill"}
	ev, _ := moot.Sign(context.Background(), tin, geocache.Proof{Finder: finder, Cache: cache})
	fmt.Printf("%.31s…\n", ev.Content)
	// Output: Geocache verification for npub1…
}

func ExampleList() {
	oak := moot.Address{Kind: geocache.KindListing, PubKey: moot.GenerateKey().PubKey(), Identifier: "oak"}
	ev, _ := moot.Sign(context.Background(), moot.GenerateKey(), geocache.List{
		Slug: "walk", Title: "Mill Walk", Caches: []moot.Address{oak}, Geohash: "gcpv", Map: geocache.MapSatellite,
	})
	fmt.Println(ev.Kind, ev.Tags[:5])
	// Output: 37517 [[d walk] [title Mill Walk] [g gcp] [g gcpv] [map satellite]]
}

func ExampleResolveList() {
	ctx, owner := context.Background(), moot.GenerateKey()
	listing, _ := moot.Sign(ctx, owner, geocache.Listing{
		Slug: "mill", Name: "Mill Tin", Geohash: "gcpvj0duq", Difficulty: 2, Terrain: 1, Size: geocache.SizeSmall,
	})
	lost := moot.Address{Kind: geocache.KindListing, PubKey: owner.PubKey(), Identifier: "oak"}
	list, _ := moot.Sign(ctx, moot.GenerateKey(), geocache.List{Slug: "walk", Title: "Mill Walk", Caches: []moot.Address{lost, moot.AddressOf(listing)}})

	walk, _ := geocache.ResolveList(moot.AddressOf(list), []*nostr.Event{list, listing})
	fmt.Println(walk.List.Title+":", walk.Listings[0].Name)
	fmt.Println("missing:", walk.Missing[0].Identifier)
	// Output:
	// Mill Walk: Mill Tin
	// missing: oak
}
