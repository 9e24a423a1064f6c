package committee_test

import (
	"context"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/committee"
)

func ExampleResolve() {
	key := moot.GenerateKey()
	board := moot.Address{Kind: committee.KindCommittee, PubKey: key.PubKey(), Identifier: "events"}
	var events []*nostr.Event
	for _, m := range []moot.Model{
		committee.Committee{Slug: "events", Title: "Events Committee"},
		committee.Member{Committee: board, Name: "Fay"},
		committee.Member{Committee: board, Name: "Émile"},
		committee.Member{Committee: board, Name: "Zoe", Role: committee.RoleChair},
		committee.Opening{Committee: board, Title: "Host"},
	} {
		ev, err := moot.Sign(context.Background(), key, m)
		if err != nil {
			panic(err)
		}
		events = append(events, ev)
	}

	directory, err := committee.Resolve([]string{key.PubKey()}, events)
	if err != nil {
		panic(err)
	}
	for _, listing := range directory.Committees {
		fmt.Println(listing.Committee.DisplayTitle())
		for _, m := range listing.Members {
			fmt.Println(m.Role, m.Name)
		}
		fmt.Println("wanted:", listing.Openings[0].Title)
	}
	// Output:
	// Events Committee
	// chair Zoe
	// member Émile
	// member Fay
	// wanted: Host
}

func ExampleCommittee() {
	ctx, key := context.Background(), moot.GenerateKey()
	ev, _ := moot.Sign(ctx, key, committee.Committee{Slug: "events", Title: "Events"})

	c, _ := committee.ParseCommittee(ev)
	c.Openings = new(2)
	edit, _ := moot.Sign(ctx, key, c)
	fmt.Println(edit.Tags, edit.CreatedAt > ev.CreatedAt)
	// Output: [[d events] [title Events] [openings 2]] true
}

func ExampleMember() {
	key := moot.GenerateKey()
	board := moot.Address{Kind: committee.KindCommittee, PubKey: key.PubKey(), Identifier: "events"}

	ev, _ := moot.Sign(context.Background(), key, committee.Member{Committee: board, Name: "Ana Lima", Role: "Vice Chair"})
	fmt.Println(ev.Tags[2:])
	// Output: [[role vice-chair] [name Ana Lima]]
}

func ExampleOpening() {
	fmt.Println(committee.Opening{Description: "Greets speakers"}.Validate())
	// Output: invalid: a: is required; title: is required
}
