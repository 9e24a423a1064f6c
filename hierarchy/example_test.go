package hierarchy_test

import (
	"context"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
)

// The examples share a garden that Ana founded, in which Ben is a steward and
// has made Cy a gardener.
var (
	ctx          = context.Background()
	ana, ben, cy = moot.GenerateKey(), moot.GenerateKey(), moot.GenerateKey()
	names        = map[string]string{ana.PubKey(): "Ana", ben.PubKey(): "Ben", cy.PubKey(): "Cy"}
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func foundGarden() (hierarchy.Community, []*nostr.Event) {
	f := must(hierarchy.Found(ctx, ana, hierarchy.Community{Slug: "garden", Name: "Garden"},
		[]hierarchy.Badge{{Name: "Steward"}, {Name: "Gardener"}}))
	return f.Community, append(f.Events,
		must(moot.Sign(ctx, ana, f.Community.Award(1, ben.PubKey()))),
		must(moot.Sign(ctx, ben, f.Community.Award(2, cy.PubKey()))))
}

func ExampleFound() {
	founding, err := hierarchy.Found(context.Background(), moot.GenerateKey(),
		hierarchy.Community{Slug: "garden", Name: "Garden"},
		[]hierarchy.Badge{{Name: "Steward"}, {Name: "Gardener"}})
	if err != nil {
		panic(err)
	}
	for _, ev := range founding.Events {
		fmt.Println(ev.Kind, moot.AddressOf(ev).Identifier)
	}
	// Output:
	// 30009 garden-steward
	// 30009 garden-gardener
	// 34550 garden
}

func ExampleResolve() {
	garden, events := foundGarden()
	stranger := moot.GenerateKey()
	events = append(events, must(moot.Sign(ctx, stranger, garden.Award(1, stranger.PubKey()))))

	state, err := hierarchy.Resolve(garden.Address(), events)
	if err != nil {
		panic(err)
	}
	for _, m := range state.Members() {
		fmt.Println(names[m.PubKey], m.Rank)
	}
	fmt.Println("ignored:", state.Ignored()[0].Reason)
	// Output:
	// Ana 0
	// Ben 1
	// Cy 2
	// ignored: not a member
}

func ExampleLoad() {
	garden, events := foundGarden()
	source := moot.NewMemorySource(events...) // or a relays.Client

	state, err := hierarchy.Load(ctx, source, garden.Address())
	fmt.Println(len(state.Members()), err)
	// Output: 3 <nil>
}

func ExampleResolveMemberships() {
	_, events := foundGarden()

	for _, m := range must(hierarchy.ResolveMemberships(cy.PubKey(), events)).List {
		fmt.Println(m.Community.Name, m.Rank)
	}
	// Output: Garden 2
}

func ExampleCommunity() {
	garden, events := foundGarden()

	garden.Moderators = append(garden.Moderators, cy.PubKey())
	events = append(events, must(moot.Sign(ctx, ana, garden)))

	member, _ := must(hierarchy.Resolve(garden.Address(), events)).Member(cy.PubKey())
	fmt.Println(member.Rank)
	// Output: 0
}

func ExampleBadge() {
	badge := hierarchy.Badge{Slug: "steward", Image: hierarchy.Picture{URL: "https://example.com/s.png", Width: 64, Height: 64}}
	fmt.Println(must(moot.Sign(ctx, ana, badge)).Tags)
	// Output: [[d steward] [image https://example.com/s.png 64x64]]
}

func ExampleAward() {
	garden, events := foundGarden()
	state := must(hierarchy.Resolve(garden.Address(), events))
	steward, _ := state.Member(ben.PubKey())

	// Revoking Ben's award also removes Cy, whom he admitted.
	events = append(events, must(moot.Sign(ctx, ana, moot.Delete(steward.Award))))
	fmt.Println(len(must(hierarchy.Resolve(garden.Address(), events)).Members()))
	// Output: 1
}

func ExampleProfileBadges() {
	garden, events := foundGarden()
	award := events[len(events)-1]

	ev := must(moot.Sign(ctx, cy, hierarchy.ProfileBadges{Badges: []hierarchy.AcceptedBadge{{Badge: garden.BadgeAddress(2), AwardID: award.ID}}}))
	fmt.Println(must(hierarchy.ParseProfileBadges(ev)).Badges[0].Badge.Identifier)
	// Output: garden-gardener
}

func ExamplePost() {
	garden, _ := foundGarden()
	ev := must(moot.Sign(ctx, cy, hierarchy.Post{Community: garden.Address(), Content: "Who has the shed key?"}))

	reply := must(hierarchy.ParsePost(ev)).Reply("I do.")
	fmt.Println(reply.Validate(), names[reply.Parent.Author])
	// Output: <nil> Cy
}

func ExampleReport() {
	garden, events := foundGarden()
	post := must(moot.Sign(ctx, ben, hierarchy.Post{Community: garden.Address(), Content: "Buy my compost"}))
	report := must(moot.Sign(ctx, cy, hierarchy.Report{
		Community: garden.Address(), EventID: post.ID, Offender: post.PubKey, Type: hierarchy.ReportSpam,
	}))

	for _, item := range must(hierarchy.Resolve(garden.Address(), append(events, post, report))).Feed() {
		fmt.Println(item.Event.Content, "-", item.Warnings[0].Type)
	}
	// Output: Buy my compost - spam
}

func ExampleContentBan() {
	garden, events := foundGarden()
	post := must(moot.Sign(ctx, cy, hierarchy.Post{Community: garden.Address(), Content: "Off topic"}))
	ban := must(moot.Sign(ctx, ben, hierarchy.ContentBan{Community: garden.Address(), EventID: post.ID, Offender: post.PubKey}))

	state := must(hierarchy.Resolve(garden.Address(), append(events, post, ban)))
	fmt.Println(len(state.Feed()), state.Ignored()[0].Reason)
	// Output: 0 content banned
}

func ExampleMemberBan() {
	garden, events := foundGarden()
	ban := must(moot.Sign(ctx, ana, hierarchy.MemberBan{Community: garden.Address(), Offender: ben.PubKey()}))

	// A ban does not cascade: Cy stays.
	for _, m := range must(hierarchy.Resolve(garden.Address(), append(events, ban))).Members() {
		fmt.Println(names[m.PubKey])
	}
	// Output:
	// Ana
	// Cy
}

func ExampleState_Judge() {
	garden, events := foundGarden()
	state := must(hierarchy.Resolve(garden.Address(), events))

	live := must(moot.Sign(ctx, moot.GenerateKey(), hierarchy.Post{Community: garden.Address(), Content: "Let me in"}))
	_, err := state.Judge(live)
	fmt.Println(err)
	// Output: not a member
}

func ExampleState_Chain() {
	garden, events := foundGarden()

	for _, link := range must(hierarchy.Resolve(garden.Address(), events)).Chain(cy.PubKey()) {
		fmt.Println(link.Rank, names[link.PubKey])
	}
	// Output:
	// 0 Ana
	// 1 Ben
	// 2 Cy
}

func ExampleState_CanBan() {
	garden, events := foundGarden()
	state := must(hierarchy.Resolve(garden.Address(), events))

	fmt.Println(state.CanBan(ben.PubKey(), cy.PubKey()))
	fmt.Println(state.CanBan(cy.PubKey(), ben.PubKey()))
	// Output:
	// <nil>
	// rank too low: rank 2 cannot ban rank 1
}

func ExampleState_IfRevoked() {
	garden, events := foundGarden()
	state := must(hierarchy.Resolve(garden.Address(), events))
	steward, _ := state.Member(ben.PubKey())

	for _, change := range state.IfRevoked(steward.Award.ID) {
		fmt.Println(names[change.PubKey], change.From, change.To == hierarchy.NoRank)
	}
	// Output:
	// Ben 1 true
	// Cy 2 true
}

func ExampleState_Mermaid() {
	garden, events := foundGarden()
	state := must(hierarchy.Resolve(garden.Address(), events))

	fmt.Print(state.Mermaid(func(key string) string { return names[key] }))
	// Output:
	// flowchart TD
	//     n0["Ana (founder)"]
	//     n1["Ben (Steward)"]
	//     n0 --> n1
	//     n2["Cy (Gardener)"]
	//     n1 --> n2
}

func ExampleState_Admit() {
	garden, events := foundGarden()
	state := must(hierarchy.Resolve(garden.Address(), events))

	// A relay's write policy. Call kinds.Policy first, to refuse malformed events.
	policy := func(_ context.Context, ev *nostr.Event) (reject bool, msg string) {
		if err := state.Admit(ev); err != nil {
			return true, "restricted: " + err.Error()
		}
		return false, "welcome"
	}
	post := hierarchy.Post{Community: garden.Address(), Content: "Hello"}
	fmt.Println(policy(ctx, must(moot.Sign(ctx, cy, post))))
	fmt.Println(policy(ctx, must(moot.Sign(ctx, moot.GenerateKey(), post))))
	// Output:
	// false welcome
	// true restricted: not a member
}

func ExampleState_LiveFilters() {
	garden, events := foundGarden()
	ban := must(moot.Sign(ctx, ben, hierarchy.MemberBan{Community: garden.Address(), Offender: cy.PubKey()}))
	events = append(events, ban)
	filters := must(hierarchy.Resolve(garden.Address(), events)).LiveFilters() // for relays.Client.Subscribe

	if unban := must(moot.Sign(ctx, ben, moot.Delete(ban))); filters.Match(unban) {
		events = append(events, unban)
	}
	fmt.Println(must(hierarchy.Resolve(garden.Address(), events)).Banned())
	// Output: []
}
