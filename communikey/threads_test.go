package communikey_test

import (
	"encoding/json"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/thread"
)

// newForum is a club in which "mod" moderates every section and "aide" one. No section
// takes reactions or reports, and "cy" may write notes but no comments.
func newForum() *story {
	s, all, notes := &story{}, at(30000, "mod", "all"), at(30000, "aide", "notes")
	s.sign("club", communikey.Community{Relays: []communikey.Relay{{URL: relay}}, Sections: []communikey.Section{
		{Name: "Forum", Kinds: []communikey.SectionKind{{11, "threads"}, {Kind: 1111}, {Kind: 1}, {Kind: 30023}}, Lists: refs(all), Badges: refs(pro)},
		{Name: "Rooms", Kinds: []communikey.SectionKind{{11, "room"}, {9, "room-message"}}, Lists: refs(all)},
		{Name: "Notes", Kinds: communikey.Kinds(1), Lists: refs(all, notes)},
	}})
	s.sign("mod", communikey.ProfileList{Slug: "all", Members: []string{pub("ana"), pub("ben"), pub("spammer")}})
	s.sign("aide", communikey.ProfileList{Slug: "notes", Members: []string{pub("cy")}})
	s.sign("club", communikey.MemberBan{Community: pub("club"), Offender: pub("spammer")})
	return s
}

func TestWhoseResponsesCount(t *testing.T) {
	s := newForum()
	post := s.raw("ana", 11, inClub)
	e, p := nostr.Tag{"e", post.ID}, nostr.Tag{"p", pub("ana")}
	comment := func(who string) *nostr.Event {
		return s.sign(who, moot.Comment{Root: moot.TargetOf(post), Content: who})
	}
	counted := []*nostr.Event{comment("ben"), s.raw("ben", 7, e), s.raw("cy", 7, e, inClub), s.raw("ben", 1984, e, p), s.raw("cy", 1984, e, p, inClub)}
	hidden, undone := comment("ana"), s.raw("ana", 7, e)
	s.sign("mod", communikey.Hide(pub("club"), "Forum", hidden))
	s.sign("ana", moot.Delete(undone))
	refused := []*nostr.Event{hidden, undone, comment("cy")}
	for _, who := range []string{"eve", "spammer"} {
		refused = append(refused, comment(who), s.raw(who, 7, e), s.raw(who, 1984, e, p, inClub))
	}

	state := s.resolve(moot.Threads())
	got, _ := state.Thread(post.ID)
	require.Len(t, got.Replies, 1)
	assert.Equal(t, counted[0], got.Replies[0].Event)
	require.Len(t, got.Reactions, 1)
	assert.ElementsMatch(t, []string{pub("ben"), pub("cy")}, got.Reactions[0].Keys)
	assert.Len(t, got.Reports, 2)
	assert.Equal(t, []thread.Post{got.Post}, state.Reports())
	for _, ev := range counted {
		assert.Empty(t, mootest.ReasonFor(ev, state.Ignored()), ev)
		require.NoError(t, state.Admit(ev))
		assert.Equal(t, ev.Kind == 1984, mootest.Must(state.Judge(ev)).IsMeasure)
	}
	for _, ev := range refused {
		assert.NotEmpty(t, mootest.ReasonFor(ev, state.Ignored()), ev)
		require.Error(t, state.Admit(ev), ev)
		_, err := state.Judge(ev)
		require.Error(t, err, ev)
	}
	require.Error(t, s.resolve().Admit(counted[1]), "a like needs moot.Threads")

	noisy := mootest.Must(communikey.Resolve(pub("club"), mootest.Noisy(1, s.events)))
	assert.Equal(t, mootest.Must(state.Threads("", 9)), mootest.Must(noisy.Threads("", 9)))
}

func TestAnUntaggedReplyIsNoRoot(t *testing.T) {
	s := newForum()
	post := s.raw("ana", 11, inClub)
	reply := s.sign("ben", moot.Comment{Root: moot.TargetOf(post), Content: "first"})
	before := s.resolve(moot.Threads())
	stray := s.sign("ana", moot.Comment{Root: moot.TargetOf(reply), Content: "second"})
	for _, state := range []*communikey.State{mootest.Must(before.With(stray)), s.resolve(moot.Threads())} {
		got, _ := state.Thread(post.ID)
		assert.Len(t, got.Replies, 1)
	}
}

func TestAMembersBanIsAReport(t *testing.T) {
	s := newForum()
	post := s.raw("ana", 1, inClub)
	s.sign("aide", communikey.Hide(pub("club"), "Notes", post))
	assert.Empty(t, s.resolve().Reports())
	s.sign("ben", communikey.Hide(pub("club"), "Forum", post))
	assert.Len(t, s.resolve().Reports(), 1)
}

func TestAdmitProfiles(t *testing.T) {
	s := newForum()
	for who, want := range map[string]bool{"ana": true, "eve": false, "spammer": false} {
		for _, kind := range []int{0, 10002, 10050} {
			ev := mootest.Raw(who, 9, kind, "{}")
			assert.Equal(t, want, s.resolve(moot.AdmitProfiles()).Admit(ev) == nil, who)
			require.Error(t, s.resolve().Admit(ev))
		}
	}
}

func TestRankNames(t *testing.T) {
	s := newForum()
	s.sign("bot", hierarchy.Badge{Slug: "pro", Name: "Pro"})
	s.sign("bot", hierarchy.Award{Badge: pro, Recipients: []string{pub("ana"), pub("eve")}})
	state := s.resolve()
	for who, want := range map[string]string{"club": "founder", "aide": "moderator", "ana": "Pro", "cy": "member", "eve": "", "spammer": ""} {
		assert.Equal(t, want, state.RankName(pub(who)), who)
	}
}

func TestTheZeroStateHasNoThreadsAndDoesNothing(t *testing.T) {
	var state communikey.State
	key, ev := pub("ana"), mootest.Raw("ana", 0, 1, "")
	assert.Empty(t, mootest.Must(state.Threads("", 1)).Threads)
	assert.Empty(t, state.Reports())
	assert.Empty(t, state.Ignored())
	assert.Empty(t, state.RankName(key))
	assert.Empty(t, state.UnaskedRelays())
	assert.Contains(t, string(mootest.Must(json.Marshal(&state))), `"members":[]`)
	for _, err := range []error{
		errorOf(state.Judge(ev)), errorOf(state.Report(key, ev, "", "")), errorOf(state.BanPost(key, ev, "")),
		errorOf(state.Ban(key, key, "")), errorOf(state.Unban(key, key)), errorOf(state.Publish(key, "", ev)),
	} {
		require.ErrorIs(t, err, communikey.ReasonNoSection)
	}
}

func errorOf[T any](_ T, err error) error { return err }
