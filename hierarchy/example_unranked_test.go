package hierarchy_test

import (
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
)

// Without badges, a post waits until the founder or a moderator approves it.
func ExampleApproval() {
	founding := must(hierarchy.Found(ctx, ana, hierarchy.Community{Slug: "recipes", Name: "Recipes"}, nil))
	c := founding.Community
	events := founding.Events
	events = append(events, must(moot.Sign(ctx, ben, hierarchy.Post{Community: c.Address(), Content: "Bean soup"})))

	state := must(hierarchy.Resolve(c.Address(), events))
	fmt.Println(len(state.Feed()), "shown,", len(state.Pending()), "waiting")

	events = append(events, must(moot.Sign(ctx, ana, c.Approve(state.Pending()[0].Event))))
	state = must(hierarchy.Resolve(c.Address(), events))
	fmt.Println(len(state.Feed()), "shown,", len(state.Pending()), "waiting")
	// Output:
	// 0 shown, 1 waiting
	// 1 shown, 0 waiting
}

// Anyone may post in an Agora group.
func ExampleFound_agoraGroup() {
	founding := must(hierarchy.Found(ctx, ana, hierarchy.Community{Slug: "choir", Name: "Choir", Agora: true, Country: "KE"}, nil))
	c := founding.Community
	post := must(moot.Sign(ctx, ben, hierarchy.Post{Community: c.Address(), Content: "When is practice?", Agora: true}))

	state := must(hierarchy.Resolve(c.Address(), append(founding.Events, post)))
	fmt.Println(c.Sort(), state.Feed()[0].Event.Content)
	// Output: open When is practice?
}

func ExampleBookmarks() {
	garden, _ := foundGarden()
	ev := must(moot.Sign(ctx, cy, hierarchy.Bookmarks{Communities: []moot.Address{garden.Address()}}))
	fmt.Println(ev.Kind, must(hierarchy.ParseBookmarks(ev)).Communities[0].Identifier)
	// Output: 10004 garden
}

func ExampleResolveShownBadges() {
	garden, events := foundGarden()
	accepted := hierarchy.AcceptedBadge{Badge: garden.BadgeAddress(2), AwardID: events[len(events)-1].ID}
	list := must(moot.Sign(ctx, cy, hierarchy.ProfileBadges{Badges: []hierarchy.AcceptedBadge{accepted}}))

	shown := must(hierarchy.ResolveShownBadges(cy.PubKey(), []*nostr.Event{list}))
	fmt.Println(shown.List.Badges[0].Badge.Identifier)
	// Output: garden-gardener
}
