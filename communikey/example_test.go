package communikey_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
)

// The examples share a club whose one section admits those on its list: so far, Ana.
var (
	ctx            = context.Background()
	club, ana, ben = moot.GenerateKey(), moot.GenerateKey(), moot.GenerateKey()
	membersList    = moot.Address{Kind: communikey.KindProfileList, PubKey: club.PubKey(), Identifier: "members"}
	memberBadge    = moot.Address{Kind: 30009, PubKey: club.PubKey(), Identifier: "member"}
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func foundClub() []*nostr.Event {
	return []*nostr.Event{
		must(moot.Sign(ctx, club, communikey.Community{
			Relays: []communikey.Relay{{URL: "wss://relay.example.com"}},
			Sections: []communikey.Section{{
				Name:   "General",
				Kinds:  communikey.Kinds(1, 9, 11, 1111),
				Lists:  []communikey.Ref{{Address: membersList}},
				Badges: []communikey.Ref{{Address: memberBadge}},
			}},
		})),
		must(moot.Sign(ctx, club, communikey.ProfileList{Slug: "members", Members: []string{ana.PubKey()}})),
	}
}

func ExampleResolve() {
	events := append(foundClub(),
		must(moot.Sign(ctx, ana, communikey.Message{Community: club.PubKey(), Content: "Hello"})),
		must(moot.Sign(ctx, ben, communikey.Message{Community: club.PubKey(), Content: "Let me in"})))

	state, err := communikey.Resolve(club.PubKey(), events)
	if err != nil {
		panic(err)
	}
	for _, item := range state.Feed("General") {
		fmt.Println(item.Event.Content)
	}
	fmt.Println(state.CanPublish(ben.PubKey(), communikey.KindMessage))
	// Output:
	// Hello
	// not on the list
}

func ExampleState_Admit() {
	state := must(communikey.Resolve(club.PubKey(), foundClub()))
	hello := must(moot.Sign(ctx, ana, communikey.Message{Community: club.PubKey(), Content: "Hello"}))

	for _, ev := range []*nostr.Event{
		hello,
		must(moot.Sign(ctx, ana, moot.Delete(hello))),
		must(moot.Sign(ctx, ben, communikey.Message{Community: club.PubKey(), Content: "Let me in"})),
	} {
		if reason, refused := errors.AsType[moot.Reason](state.Admit(ev)); refused {
			fmt.Println(ev.Kind, "restricted:", reason)
		} else {
			fmt.Println(ev.Kind, "stored")
		}
	}
	// Output:
	// 9 stored
	// 5 stored
	// 9 restricted: not on the list
}

func ExampleCommunity() {
	ev := must(moot.Sign(ctx, club, communikey.Community{
		Relays:   []communikey.Relay{{URL: "wss://relay.example.com"}},
		Sections: []communikey.Section{{Name: "Chat", Kinds: communikey.Kinds(9), Fees: []communikey.Fee{{Amount: 10}}}},
	}))
	fmt.Println(ev.Tags)
	// Output: [[r wss://relay.example.com] [content Chat] [k 9] [fee 10 sat]]
}

func ExampleMessage() {
	fmt.Println(communikey.Message{Content: "Hello"}.Validate())
	// Output: invalid: h: is required
}

func ExampleForumPost() {
	ev := must(moot.Sign(ctx, ana, communikey.ForumPost{Community: club.PubKey(), Title: "Summer trip", Content: "Where to?"}))
	fmt.Println(ev.Kind, must(communikey.ParseForumPost(ev)).Title)
	// Output: 11 Summer trip
}

func ExampleTargeting() {
	note := &nostr.Event{Kind: 1, Content: "Written long ago"}
	_ = ana.SignEvent(ctx, note)

	shared := must(moot.Sign(ctx, ana, communikey.Targeting{
		Publication:  moot.TargetOf(note),
		Destinations: []communikey.Destination{{Community: club.PubKey()}},
	}))
	fmt.Println(must(communikey.Resolve(club.PubKey(), append(foundClub(), note, shared))).Feed()[0].Event.Content)
	// Output: Written long ago
}

func ExampleNewTargeting() {
	targeting := communikey.NewTargeting(1, communikey.Destination{Community: club.PubKey()})
	first := must(moot.Sign(ctx, ana, targeting))

	note := &nostr.Event{Kind: 1, Tags: nostr.Tags{targeting.Tag()}, Content: "Written for the club"}
	_ = ana.SignEvent(ctx, note)
	fmt.Println(must(communikey.Resolve(club.PubKey(), append(foundClub(), first, note))).Feed()[0].Event.Content)
	// Output: Written for the club
}

func ExampleProfileList() {
	list := must(communikey.ParseProfileList(foundClub()[1]))
	list.Members = append(list.Members, ben.PubKey())
	fmt.Println(len(must(communikey.ParseProfileList(must(moot.Sign(ctx, club, list)))).Members))
	// Output: 2
}

func ExampleBadge() {
	bot := moot.GenerateKey() // awards the badge, while the club's key stays offline
	ev := must(moot.Sign(ctx, bot, communikey.Badge{Slug: "member", Name: "Member", Community: club.PubKey()}))
	fmt.Println(must(communikey.ParseBadge(ev)).Community == club.PubKey())
	// Output: true
}

func ExampleState_Grant() {
	events := foundClub()
	change := must(must(communikey.Resolve(club.PubKey(), events)).Grant(memberBadge, ben.PubKey()))

	signed := must(change.Sign(ctx, []nostr.Signer{club}))
	state := must(communikey.Resolve(club.PubKey(), append(events, signed...)))
	fmt.Println(signed[0].Kind, signed[1].Kind, state.CanPublish(ben.PubKey(), communikey.KindMessage))
	// Output: 8 30000 <nil>
}

func ExampleState_Revoke() {
	events := foundClub()
	change := must(must(communikey.Resolve(club.PubKey(), events)).Revoke(memberBadge, ana.PubKey()))

	events = append(events, must(change.Sign(ctx, []nostr.Signer{club}))...)
	fmt.Println(must(communikey.Resolve(club.PubKey(), events)).CanPublish(ana.PubKey(), communikey.KindMessage))
	// Output: not on the list
}

func ExampleState_CanPublish() {
	withoutList := foundClub()[:1]
	err := must(communikey.Resolve(club.PubKey(), withoutList)).CanPublish(ana.PubKey(), communikey.KindMessage)
	fmt.Println(errors.Is(err, communikey.ReasonListMissing), err)
	// Output: true unknown: a list is missing
}

func ExampleState_Lapsed() {
	events := foundClub()
	c := must(communikey.ParseCommunity(events[0]))
	c.Retention = []communikey.Retention{{Kind: communikey.KindMessage, Limit: 3600, Unit: communikey.RetainSeconds}}
	events = append(events, must(moot.Sign(ctx, club, c)),
		must(moot.Sign(ctx, ana, communikey.Message{Community: club.PubKey(), Content: "Yesterday"}, moot.At(nostr.Now()-86400))),
		must(moot.Sign(ctx, ana, communikey.Message{Community: club.PubKey(), Content: "Today"})))

	for _, ev := range must(communikey.Resolve(club.PubKey(), events)).Lapsed() {
		fmt.Println(ev.Content)
	}
	// Output: Yesterday
}

func ExampleLoad() {
	source := moot.NewMemorySource(foundClub()...) // or a relays.Client
	source.Add(must(moot.Sign(ctx, ana, communikey.Message{Community: club.PubKey(), Content: "Hello"})))

	state, err := communikey.Load(ctx, source, club.PubKey())
	fmt.Println(state.Feed()[0].Event.Content, err)
	// Output: Hello <nil>
}

func ExampleState_Drift() {
	for _, drift := range must(communikey.Resolve(club.PubKey(), foundClub())).Drift() {
		fmt.Println(drift.Section, drift.PubKey == ana.PubKey(), "listed without a badge:", drift.Listed)
	}
	// Output: General true listed without a badge: true
}

func ExampleForm() {
	form := must(communikey.ParseForm(must(moot.Sign(ctx, club, communikey.Form{
		Slug:   "join",
		Fields: []communikey.Field{{ID: "why", Type: communikey.FieldText, Label: "Why join?", Required: true}},
	}))))
	fmt.Println(form.Check(communikey.Response{Form: form.Address(), Badge: memberBadge}))
	// Output: invalid: why: is required
}

func ExampleResponse() {
	form := moot.Address{Kind: communikey.KindForm, PubKey: club.PubKey(), Identifier: "join"}
	response := communikey.Response{Form: form, Answers: []communikey.Answer{{FieldID: "why", Value: "I live nearby"}}}
	ev := must(moot.Sign(ctx, ben, must(response.Encrypt(ctx, ben))))

	fmt.Println(must(must(communikey.ParseResponse(ev)).Decrypt(ctx, club, club.PubKey())).Answers)
	// Output: [{why I live nearby}]
}

func ExampleResolveDiscussion() {
	post := must(moot.Sign(ctx, ana, communikey.ForumPost{Community: club.PubKey(), Title: "Summer trip"}))
	events := append(foundClub(),
		must(moot.Sign(ctx, ana, moot.Comment{Root: moot.TargetOf(post), Content: "The coast?"})),
		must(moot.Sign(ctx, ben, moot.Comment{Root: moot.TargetOf(post), Content: "Cheap flights here"})))

	for _, comment := range must(communikey.ResolveDiscussion(post, nil, events)).Comments {
		fmt.Println(comment.Content)
	}
	// Output: The coast?
}

func ExampleResolveMemberships() {
	follows := &nostr.Event{Kind: 3, Tags: nostr.Tags{{"p", club.PubKey()}, {"p", ana.PubKey()}}}
	_ = ben.SignEvent(ctx, follows)

	for _, m := range must(communikey.ResolveMemberships(ben.PubKey(), communikey.Private{}, append(foundClub(), follows))).List {
		fmt.Println(m.Community.Sections[0].Name, m.Followed)
	}
	// Output: General true
}

func ExampleParsePointer() {
	p, err := communikey.ParsePointer("ncommunity://79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798?relay=wss%3A%2F%2Frelay.example.com")
	fmt.Println(p.PubKey[:8], p.Relays, err)
	// Output: 79be667e [wss://relay.example.com] <nil>
}

func ExampleRoleHolders() {
	events := []*nostr.Event{must(moot.Sign(ctx, club, communikey.Community{
		Relays:   []communikey.Relay{{URL: "wss://relay.example.com"}},
		Sections: []communikey.Section{{Name: "News", Kinds: communikey.Kinds(1), Roles: []communikey.Role{{Labels: []string{"team"}}}}},
	}))}
	fmt.Println(must(communikey.Resolve(club.PubKey(), events)).CanPublish(ana.PubKey(), 1))

	team := communikey.RoleHolders(club.PubKey(), "team", ana.PubKey())
	fmt.Println(must(communikey.Resolve(club.PubKey(), events, team)).CanPublish(ana.PubKey(), 1))
	// Output:
	// unknown: a list is missing
	// <nil>
}

func ExampleMemberBan() {
	ban := must(moot.Sign(ctx, club, communikey.MemberBan{Community: club.PubKey(), Offender: ana.PubKey()}))
	fmt.Println(must(communikey.Resolve(club.PubKey(), append(foundClub(), ban))).CanPublish(ana.PubKey(), communikey.KindMessage))
	// Output: banned
}

func ExampleContentBan() {
	message := must(moot.Sign(ctx, ana, communikey.Message{Community: club.PubKey(), Content: "Cheap watches"}))
	ban := must(moot.Sign(ctx, club, communikey.Hide(club.PubKey(), "General", message)))

	state := must(communikey.Resolve(club.PubKey(), append(foundClub(), message, ban)))
	fmt.Println(len(state.Feed()), len(state.ContentBans()))
	// Output: 0 1
}

func ExampleMessage_room() {
	room := must(moot.Sign(ctx, ana, communikey.ForumPost{Community: club.PubKey(), Title: "Lobby", IsRoom: true}))
	hello := must(moot.Sign(ctx, ana, communikey.Message{Community: club.PubKey(), Room: moot.TargetOf(room), Content: "Hello"}))

	answer := must(communikey.ParseMessage(hello)).Reply("Welcome")
	fmt.Println(answer.Room.ID == room.ID, answer.Parent.ID == hello.ID)
	// Output: true true
}

func ExampleForumPost_Reply() {
	thread := must(moot.Sign(ctx, ana, communikey.ForumPost{Community: club.PubKey(), Title: "Summer trip"}))
	reply := must(moot.Sign(ctx, ana, must(communikey.ParseForumPost(thread)).Reply("The lakes")))

	fmt.Println(must(communikey.ResolveDiscussion(thread, nil, append(foundClub(), reply))).Comments[0].Content)
	// Output: The lakes
}

func ExampleState_OfferedForm() {
	offer := must(moot.Sign(ctx, club, communikey.Form{Slug: "join", Name: "Join us", Community: club.PubKey(), Section: "General"}))
	form, found := must(communikey.Resolve(club.PubKey(), append(foundClub(), offer))).OfferedForm("General")
	fmt.Println(form.Name, found)
	// Output: Join us true
}
