package communikey_test

import (
	"context"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
)

func ExampleState_Threads() {
	post := must(moot.Sign(ctx, ana, communikey.ForumPost{Community: club.PubKey(), Content: "Who has a ladder?"}))
	reply := must(moot.Sign(ctx, club, moot.Comment{Root: moot.TargetOf(post), Content: "Look in the shed"}))
	state := must(communikey.Resolve(club.PubKey(), append(foundClub(), post, reply)))

	for _, t := range must(state.Threads("", 20)).Threads {
		fmt.Printf("%s: %s\n", state.RankName(t.Event.PubKey), t.Event.Content)
		for _, r := range t.Replies {
			fmt.Printf("  %s: %s\n", state.RankName(r.Event.PubKey), r.Event.Content)
		}
	}
	// Output:
	// member: Who has a ladder?
	//   founder: Look in the shed
}

func ExampleState_Publish() {
	state := must(communikey.Resolve(club.PubKey(), foundClub()))
	note := &nostr.Event{Kind: 1, Content: "The plums are ripe"}

	change := must(state.Publish(ana.PubKey(), "General", note))
	events := must(change.Sign(ctx, []nostr.Signer{ana}))
	fmt.Println(events[0].Kind, events[1].Kind)
	fmt.Println(must(state.With(events...)).Feed("General")[0].Event.Content)

	_, err := state.Publish(ben.PubKey(), "General", note)
	fmt.Println(err)
	// Output:
	// 30222 1
	// The plums are ripe
	// not on the list
}

func ExampleState_Report() {
	post := must(moot.Sign(ctx, ana, communikey.Message{Community: club.PubKey(), Content: "Buy now!"}))
	state := must(communikey.Resolve(club.PubKey(), append(foundClub(), post)))

	report := must(state.Report(club.PubKey(), post, hierarchy.ReportSpam, "An advert"))
	state = must(state.With(must(report.Sign(ctx, []nostr.Signer{club}))...))
	for _, p := range state.Reports() {
		fmt.Println(p.Event.Content, p.Reports[0].Reason)
	}

	ban := must(state.BanPost(club.PubKey(), post, "An advert"))
	state = must(state.With(must(ban.Sign(ctx, []nostr.Signer{club}))...))
	fmt.Println(len(state.Reports()), len(state.Feed()))
	// Output:
	// Buy now! An advert
	// 0 0
}

func ExampleState_Unban() {
	state := must(communikey.Resolve(club.PubKey(), foundClub()))
	ban := must(state.Ban(club.PubKey(), ana.PubKey(), "Adverts"))
	state = must(state.With(must(ban.Sign(ctx, []nostr.Signer{club}))...))
	fmt.Println(state.CanPublish(ana.PubKey(), communikey.KindMessage))

	unban := must(state.Unban(club.PubKey(), ana.PubKey()))
	state = must(state.With(must(unban.Sign(ctx, []nostr.Signer{club}))...))
	fmt.Println(state.CanPublish(ana.PubKey(), communikey.KindMessage), len(unban.Remaining))
	// Output:
	// banned
	// <nil> 0
}

func ExampleState_Judge() {
	state := must(communikey.Resolve(club.PubKey(), foundClub()))
	for _, ev := range []*nostr.Event{
		must(moot.Sign(ctx, ana, communikey.Message{Community: club.PubKey(), Content: "Hello"})),
		must(moot.Sign(ctx, club, communikey.MemberBan{Community: club.PubKey(), Offender: ben.PubKey()})),
	} {
		item, err := state.Judge(ev)
		fmt.Println(item.Sections, item.IsMeasure, err)
	}
	// Output:
	// [General] false <nil>
	// [] true <nil>
}

func ExampleResolveAddress() {
	ctx, owner, ana := context.Background(), moot.GenerateKey(), moot.GenerateKey()
	founding := must(communikey.Found(ctx, owner, communikey.Community{
		Name:     "Fern Club", // which makes it kind 32222
		Relays:   []communikey.Relay{{URL: "wss://relay.example.com"}},
		Sections: []communikey.Section{{Name: "Threads", Kinds: []communikey.SectionKind{{Kind: communikey.KindForumPost, Subtype: communikey.SubtypeThreads}}}},
	}))
	link := must(moot.ParseLink(must(founding.Community.Link())))
	state := must(communikey.ResolveAddress(link.Address, founding.Events))

	change := must(state.As(owner.PubKey()).Add(ana.PubKey()))
	state = must(state.With(must(change.Sign(ctx, owner))...)) // an app would publish them
	fmt.Println(state.Profile().Name, "has Ana as a", state.RankName(ana.PubKey()))
	// Output: Fern Club has Ana as a member
}
