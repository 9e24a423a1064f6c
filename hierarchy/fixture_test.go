package hierarchy_test

import (
	"context"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var pub = mootest.Pub

// A story is a community with three ranks, founded by "founder" and moderated
// by "mod", and what has happened in it, a second apart.
type story struct {
	hierarchy.Community
	events []*nostr.Event
}

func newStory() *story {
	f := mootest.Must(hierarchy.Found(context.Background(), mootest.Key("founder"),
		hierarchy.Community{Slug: "guard", Name: "Guard", Moderators: []string{pub("mod")}},
		[]hierarchy.Badge{{Name: "Staff"}, {Name: "Member"}, {Name: "New Recruit"}}, moot.At(mootest.Epoch)))
	return &story{f.Community, f.Events}
}

func (s *story) sign(who string, m moot.Model) *nostr.Event {
	ev := mootest.Sign(who, len(s.events), m)
	s.events = append(s.events, ev)
	return ev
}

func (s *story) raw(who string, kind int, tags ...nostr.Tag) *nostr.Event {
	ev := mootest.Raw(who, len(s.events), kind, "", tags...)
	s.events = append(s.events, ev)
	return ev
}

func (s *story) award(who string, rank int, names ...string) *nostr.Event {
	award := s.Award(rank)
	for _, name := range names {
		award.Recipients = append(award.Recipients, pub(name))
	}
	return s.sign(who, award)
}

func (s *story) post(who string) *nostr.Event {
	return s.sign(who, hierarchy.Post{Community: s.Address(), Content: "Hello"})
}

func (s *story) ban(who, offender string) *nostr.Event {
	return s.sign(who, hierarchy.MemberBan{Community: s.Address(), Offender: pub(offender)})
}

func (s *story) banEvent(who string, ev *nostr.Event, offender string) *nostr.Event {
	return s.sign(who, hierarchy.ContentBan{Community: s.Address(), EventID: ev.ID, Offender: pub(offender)})
}

func (s *story) report(who string, ev *nostr.Event, offender string) *nostr.Event {
	return s.sign(who, hierarchy.Report{Community: s.Address(), EventID: ev.ID, Offender: pub(offender), Type: hierarchy.ReportSpam})
}

func (s *story) resolve(t testing.TB) *hierarchy.State {
	t.Helper()
	state, err := hierarchy.Resolve(s.Address(), s.events)
	require.NoError(t, err)
	return state
}

// An answer is a state in the form of the outside scenarios.
type answer struct {
	Members map[string]int
	Banned  []string
	Feed    []entry
}

type entry struct {
	ID       string
	Warnings int
}

func answerOf(state *hierarchy.State) answer {
	a := answer{map[string]int{}, append([]string{}, state.Banned()...), []entry{}}
	for _, m := range state.Members() {
		a.Members[m.PubKey] = m.Rank
	}
	for _, item := range state.Feed() {
		a.Feed = append(a.Feed, entry{item.Event.ID, len(item.Warnings)})
	}
	return a
}

func rankOf(state *hierarchy.State, name string) int {
	m, _ := state.Member(pub(name))
	return m.Rank
}
