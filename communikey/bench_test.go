package communikey_test

import (
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func scaled(n int, m func(i int, author string) moot.Model) []*nostr.Event {
	events := []*nostr.Event{mootest.Unsigned(pub("club"), 0, communikey.Community{Relays: []communikey.Relay{{URL: relay}}})}
	for i := range n {
		author := mootest.ID(fmt.Sprint(i))
		events = append(events, mootest.Unsigned(author, i, m(i, author)))
	}
	return events
}

func BenchmarkScaleResolve(b *testing.B) {
	mootest.Scale(b, func(n int) func() {
		events := scaled(n, func(int, string) moot.Model { return communikey.Message{Community: pub("club")} })
		return func() { mootest.Must(communikey.Resolve(pub("club"), events, moot.AssumeVerified())) }
	})
}

func BenchmarkScaleResolveDiscussion(b *testing.B) {
	note := mootest.Raw("ana", 0, 20, "", inClub)
	mootest.Scale(b, func(n int) func() {
		events := scaled(n, func(int, string) moot.Model { return moot.Comment{Root: moot.TargetOf(note)} })
		return func() { mootest.Must(communikey.ResolveDiscussion(note, nil, events, moot.AssumeVerified())) }
	})
}

func BenchmarkScaleResolveMemberships(b *testing.B) {
	mootest.Scale(b, func(n int) func() {
		var private communikey.Private
		events := scaled(n, func(_ int, author string) moot.Model {
			private.Follows = append(private.Follows, author)
			return communikey.Community{Relays: []communikey.Relay{{URL: relay}}}
		})
		return func() {
			mootest.Must(communikey.ResolveMemberships(pub("ana"), private, events, moot.AssumeVerified()))
		}
	})
}

// Each member has an award, a place on the list, a note and its targeting.
func BenchmarkScaleResolveGated(b *testing.B) {
	mootest.Scale(b, func(n int) func() {
		events, list := newStory().events, communikey.ProfileList{Slug: "general"}
		for i := range n / 3 {
			author := mootest.ID(fmt.Sprint(i))
			note := &nostr.Event{Kind: 1, PubKey: author, CreatedAt: mootest.Epoch}
			note.ID, list.Members = note.GetID(), append(list.Members, author)
			events = append(events, note, mootest.Unsigned(pub("bot"), i, hierarchy.Award{Badge: member, Recipients: []string{author}}),
				mootest.Unsigned(author, i, communikey.Targeting{Publication: moot.TargetOf(note), Destinations: toClub}))
		}
		events = append(events, mootest.Unsigned(pub("club"), n, list))
		return func() {
			state := mootest.Must(communikey.Resolve(pub("club"), events, moot.AssumeVerified()))
			if len(state.Lapsed()) != n/3 || state.Drift() != nil {
				b.Fatal("every note should be admitted and have lapsed, with no drift")
			}
		}
	})
}

// One form has many versions, and many share it.
func BenchmarkScaleResolvePopular(b *testing.B) {
	form := at(30168, "ana", "x")
	mootest.Scale(b, func(n int) func() {
		events := scaled(n/2, func(int, string) moot.Model {
			return communikey.Targeting{Publication: moot.Target{Address: form}, Destinations: toClub}
		})
		for i := range n / 2 {
			events = append(events, mootest.Unsigned(form.PubKey, i, communikey.Form{Slug: "x"}))
		}
		return func() { mootest.Must(communikey.Resolve(pub("club"), events, moot.AssumeVerified())) }
	})
}

var toClub = []communikey.Destination{{Community: pub("club")}}
