package live_test

import (
	"context"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays/relaytest"
)

// BenchmarkUpdateCommunikey is BenchmarkUpdate for a Communikey whose one list has 2,000 members.
func BenchmarkUpdateCommunikey(b *testing.B) {
	const members, messages = 2000, 50_000
	club, g := mootest.Pub("club"), &garden{} // for its clock and its events
	list := communikey.ProfileList{Slug: "members"}
	for i := range members {
		list.Members = append(list.Members, mootest.Pub(member(i)))
	}
	post := func(who string) *nostr.Event {
		return g.sign(who, communikey.Message{Community: club, Content: "Shall we dig the north bed on Saturday, if the rain holds off?"})
	}
	listed := g.sign("club", list)
	g.events = append(g.events, listed, g.sign("club", communikey.Community{
		Relays:   []communikey.Relay{{URL: "wss://relay.example.com"}},
		Sections: []communikey.Section{{Name: "Chat", Kinds: communikey.Kinds(9), Lists: []communikey.Ref{{Address: moot.AddressOf(listed)}}}},
	}))
	for i := range messages {
		g.events = append(g.events, post(member(i%members)))
	}
	events := decoded(g.events)
	load := func(ctx context.Context, src moot.Source) (*communikey.State, error) {
		return communikey.Load(ctx, src, club)
	}

	next := 0
	for _, c := range []struct {
		name  string
		event func() *nostr.Event
	}{
		{"post", func() *nostr.Event { return post(member(members - 1)) }},
		{"ban", func() *nostr.Event {
			next++
			return g.sign("club", communikey.MemberBan{Community: club, Offender: mootest.Pub(member(next))})
		}},
		{"list", func() *nostr.Event {
			next++
			list.Members = append(slices.Clip(list.Members), mootest.Pub(member(-next)))
			return g.sign("club", list)
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			r := start(b, relaytest.Config{}, g.events...)
			view := watch(b, connect(b, r.URL), load)
			mootest.Must(view.Wait(b.Context()))
			measureUpdates(b, r, view, c.event, func() { mootest.Must(communikey.Resolve(club, events, moot.AssumeVerified())) })
		})
	}
}
