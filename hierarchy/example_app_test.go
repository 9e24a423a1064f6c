package hierarchy_test

import (
	"context"
	"fmt"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
)

func ExampleState_Threads() {
	ctx, ana := context.Background(), moot.GenerateKey()
	founding := must(hierarchy.Found(ctx, ana, hierarchy.Community{Slug: "garden", Name: "Garden"}, []hierarchy.Badge{{Name: "Steward"}}))
	garden := founding.Community.Address()
	post := must(moot.Sign(ctx, ana, hierarchy.Post{Community: garden, Content: "Dig on Saturday"}))
	reply := must(moot.Sign(ctx, ana, must(hierarchy.ParsePost(post)).Reply("From ten")))
	state := must(hierarchy.Resolve(garden, append(founding.Events, post, reply)))

	for _, t := range must(state.Threads("", 20)).Threads {
		fmt.Printf("%s (%s)\n", t.Event.Content, state.RankName(t.Event.PubKey))
		for _, reply := range t.Replies {
			fmt.Println(">", reply.Event.Content) // Event is nil for a banned post that has replies
		}
	}
	// Output:
	// Dig on Saturday (founder)
	// > From ten
}

func ExampleState_Remove() {
	ctx, ana, ben, cat := context.Background(), moot.GenerateKey(), moot.GenerateKey(), moot.GenerateKey()
	founding := must(hierarchy.Found(ctx, ana, hierarchy.Community{Slug: "garden", Name: "Garden"}, []hierarchy.Badge{{Name: "Steward"}}))
	garden := founding.Community
	shared := must(moot.Sign(ctx, ana, garden.Award(1, ben.PubKey(), cat.PubKey())))
	state := must(hierarchy.Resolve(garden.Address(), append(founding.Events, shared)))

	change := must(state.Remove(ana.PubKey(), ben.PubKey()))
	state = must(state.With(must(change.Sign(ctx, ana))...)) // an app would publish them
	fmt.Printf("Ben: %q, Cat: %q\n", state.RankName(ben.PubKey()), state.RankName(cat.PubKey()))
	// Output: Ben: "", Cat: "Steward"
}

func ExampleState_Retire() {
	ctx, ana, ben, spammer := context.Background(), moot.GenerateKey(), moot.GenerateKey(), moot.GenerateKey()
	founding := must(hierarchy.Found(ctx, ana, hierarchy.Community{Slug: "garden", Name: "Garden"}, []hierarchy.Badge{{Name: "Steward"}}))
	garden := founding.Community
	state := must(hierarchy.Resolve(garden.Address(), append(founding.Events,
		must(moot.Sign(ctx, ana, garden.Award(1, ben.PubKey()))),
		must(moot.Sign(ctx, ben, hierarchy.MemberBan{Community: garden.Address(), Offender: spammer.PubKey(), Reason: "Adverts"})))))

	removal := must(state.Remove(ana.PubKey(), ben.PubKey()))
	fmt.Println("bans that removing Ben lifts:", len(must(state.Preview(removal)).Unbanned))

	retirement := must(state.Retire(ana.PubKey(), ben.PubKey()))
	state = must(state.With(must(retirement.Sign(ctx, ana))...))
	why := state.Explain(spammer.PubKey())
	fmt.Printf("%s by the %s: %s\n", why.Reason, state.RankName(why.By), why.Note)
	// Output:
	// bans that removing Ben lifts: 1
	// banned by the founder: Adverts
}
