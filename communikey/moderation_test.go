package communikey_test

import (
	"errors"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// newModerated is a club as Budabit founds it. "chief" moderates both sections, and
// "mod" only the chat.
func newModerated() *story {
	s := &story{}
	s.sign("club", communikey.Community{Relays: []communikey.Relay{{URL: relay}}, Sections: []communikey.Section{{
		Name:  "Chat",
		Kinds: append(communikey.Kinds(1111, 7, 30023), communikey.SectionKind{9, communikey.SubtypeRoomMessage}),
		Lists: refs(general, at(30000, "chief", "x"), at(30000, "mod", "x")),
	}, {
		Name:   "Forum",
		Kinds:  []communikey.SectionKind{{11, communikey.SubtypeThreads}, {11, communikey.SubtypeRoom}},
		Lists:  refs(general, at(30000, "chief", "x")),
		Badges: refs(member),
	}}})
	s.sign("club", communikey.ProfileList{Slug: "general", Members: []string{pub("ana"), pub("ben")}})
	s.sign("chief", communikey.ProfileList{Slug: "x"})
	s.sign("mod", communikey.ProfileList{Slug: "x", Members: []string{pub("cy")}})
	return s
}

func (s *story) ban(by, whom string) *nostr.Event {
	return s.sign(by, communikey.MemberBan{Community: pub("club"), Offender: pub(whom)})
}

func (s *story) hide(by string, ev *nostr.Event) *nostr.Event {
	return s.sign(by, communikey.Hide(pub("club"), "Chat", ev))
}

// states resolves the story in each way that must give the same answer.
func (s *story) states(t *testing.T, opts ...moot.Option) []*communikey.State {
	t.Helper()
	return []*communikey.State{
		s.resolve(opts...),
		mootest.Must(communikey.Resolve(pub("club"), mootest.Noisy(1, s.events), opts...)),
		mootest.Must(communikey.Load(t.Context(), mootest.Capped(3, s.events...), pub("club"), opts...)),
	}
}

func TestWhoMayBanAKey(t *testing.T) {
	for _, c := range []struct {
		by, whom string
		counts   bool
	}{
		{"club", "ana", true}, {"chief", "ana", true}, {"club", "chief", true},
		{"mod", "ana", false}, {"ben", "ana", false}, {"chief", "mod", false}, {"chief", "club", false}, {"club", "club", false},
	} {
		s := newModerated()
		post := s.raw(c.whom, 9, inClub)
		before := s.resolve()
		ban := s.add(mootest.Sign(c.by, decade, communikey.MemberBan{Community: pub("club"), Offender: pub(c.whom)}))
		assert.Equal(t, c.counts, before.Admit(ban) == nil, c)
		var want error
		if c.counts {
			want = communikey.ReasonBanned
		}
		for _, state := range s.states(t) {
			assert.Equal(t, want, state.CanPublish(pub(c.whom), 9), c)
			require.ErrorIs(t, state.Admit(post), want, c)
			assert.Equal(t, c.counts, len(state.Feed()) == 0, c)
			assert.Equal(t, c.counts, len(state.MemberBans()) == 1, c)
			require.NoError(t, state.Admit(mootest.Sign(c.whom, 99, moot.Delete(post))), c)
		}
		s.sign(c.by, moot.Delete(ban))
		for _, state := range s.states(t) {
			assert.Len(t, state.Feed(), 1, c)
		}
	}
}

func TestWhoMayHideAnEvent(t *testing.T) {
	for _, c := range []struct {
		by, section, author string
		kind                int
		counts              bool
	}{
		{"mod", "Chat", "ana", 9, true}, {"club", "Chat", "mod", 9, true}, {"club", "Renamed", "ana", 9, true}, {"chief", "Forum", "ana", 11, true},
		{"mod", "Forum", "ana", 11, false}, {"mod", "Chat", "ana", 11, false}, {"ben", "Chat", "ana", 9, false},
		{"chief", "Chat", "mod", 9, false}, {"chief", "Chat", "club", 9, false},
	} {
		s := newModerated()
		post := s.raw(c.author, c.kind, inClub)
		ban := communikey.Hide(pub("club"), c.section, post)
		ban.Offender = pub("ana") // a lie must not reach a moderator
		s.sign(c.by, ban)
		for _, state := range s.states(t) {
			assert.Equal(t, c.counts, len(state.Feed()) == 0, c)
			assert.Equal(t, c.counts, errors.Is(state.Admit(post), communikey.ReasonHidden), c)
		}
	}
}

func TestOnlyACurrentModeratorsBansCount(t *testing.T) {
	for name, end := range map[string]func(*story){
		"banned":   func(s *story) { s.ban("club", "chief") },
		"declined": func(s *story) { s.sign("chief", communikey.ProfileList{Slug: "x", Declined: true}) },
		"deleted":  func(s *story) { s.sign("chief", moot.Delete(s.events[2])) },
	} {
		s := newModerated()
		s.raw("ana", 9, inClub)
		s.hide("chief", s.raw("ben", 9, inClub))
		s.ban("chief", "ana")
		require.Empty(t, s.resolve().Feed())
		require.Len(t, s.resolve().ContentBans(), 1)
		end(s)
		for _, state := range s.states(t) {
			assert.Len(t, state.Feed(), 2, name)
			assert.Empty(t, state.ContentBans(), name)
		}
	}
}

func TestAnOrdinaryReportBansNobody(t *testing.T) {
	s, here := newModerated(), nostr.Tag{"a", at(10222, "club", "").String()}
	post, spammer := s.raw("ana", 9, inClub), nostr.Tag{"p", pub("ana"), "spam"}
	s.raw("chief", 1984, spammer)
	s.raw("chief", 1984, spammer, nostr.Tag{"a", at(10222, "other", "").String()}, here)
	s.raw("chief", 1984, nostr.Tag{"p", pub("ana"), "nudity"}, here)
	s.raw("chief", 1984, nostr.Tag{"e", post.ID}, spammer, here)
	assert.Len(t, s.resolve().Feed(), 1)
}

func TestNoEditOrShareEscapesABan(t *testing.T) {
	s, slug := newModerated(), nostr.Tag{"d", "x"}
	s.hide("mod", s.raw("ana", 30023, slug, inClub))
	s.share("cy", s.raw("ana", 30023, slug, inClub), "club")
	s.share("cy", s.raw("ben", 30023, slug), "club")
	s.share("ben", s.raw("cy", 30023, slug), "club")
	s.hide("mod", s.share("ana", s.raw("eve", 30023, slug), "club"))
	require.Len(t, s.resolve(communikey.SignerOnly()).Feed(), 2)
	s.ban("club", "ben")
	for _, state := range s.states(t, communikey.SignerOnly()) {
		assert.Empty(t, state.Feed())
	}
}

func TestBansInADiscussion(t *testing.T) {
	s := newModerated()
	article := s.raw("ana", 30023, nostr.Tag{"d", "x"}, inClub)
	comment := func(who string) *nostr.Event { return s.sign(who, moot.Comment{Root: moot.TargetOf(article)}) }
	kept, hidden, banned := comment("mod"), comment("ana"), comment("ben")
	s.raw("ben", 7, nostr.Tag{"e", article.ID})
	s.hide("mod", hidden)
	s.ban("chief", "ben")
	for _, d := range []*communikey.Discussion{
		mootest.Must(communikey.ResolveDiscussion(article, nil, mootest.Noisy(1, s.events))),
		mootest.Must(communikey.LoadDiscussion(t.Context(), mootest.Capped(3, s.events...), article, nil)),
	} {
		require.Len(t, d.Comments, 1)
		assert.Equal(t, kept.ID, d.Comments[0].ID)
		assert.Empty(t, d.Reactions)
	}
	ignored := mootest.Must(communikey.ResolveDiscussion(article, nil, s.events)).Ignored()
	assert.Equal(t, communikey.ReasonHidden, mootest.ReasonFor(hidden, ignored))
	assert.Equal(t, communikey.ReasonBanned, mootest.ReasonFor(banned, ignored))

	s.raw("other", 10222)
	assert.Len(t, mootest.Must(communikey.ResolveDiscussion(article, []string{pub("other")}, s.events)).Comments, 3, "a ban binds only its own community")
}

func TestListAuthorsWriteOnlyInBudabitsCommunities(t *testing.T) {
	require.NoError(t, newModerated().resolve().CanPublish(pub("mod"), 11))
	s := &story{}
	s.raw("club", 10222, nostr.Tag{"content", "Chat"}, nostr.Tag{"k", "9"}, nostr.Tag{"a", at(30000, "mod", "x").String()})
	s.sign("mod", communikey.ProfileList{Slug: "x"})
	assert.Equal(t, communikey.ReasonNotListed, s.resolve().CanPublish(pub("mod"), 9))
}

func TestADeclinedListIsEmpty(t *testing.T) {
	s := newModerated()
	s.sign("mod", communikey.ProfileList{Slug: "x", Members: []string{pub("cy")}, Declined: true})
	assert.Equal(t, communikey.ReasonNotListed, s.resolve().CanPublish(pub("cy"), 9))
	_, err := s.resolve().Grant(at(30000, "mod", "x"), pub("cy"))
	mootest.RequireProblem(t, err, "access")
}

func TestBudabitGetsAnAwardForEachKey(t *testing.T) {
	assert.Len(t, mootest.Must(newModerated().resolve().Grant(member, pub("dee"), pub("fay"))).Awards, 2)
}

func TestOfferedForms(t *testing.T) {
	s := newModerated()
	offer := func(slug, section string) communikey.Form {
		return communikey.Form{Slug: slug, Community: pub("club"), Section: section}
	}
	s.sign("chief", offer("old", "Chat"))
	newest := s.sign("mod", offer("new", "Chat"))
	strangers, misplaced := s.sign("eve", offer("x", "Chat")), s.sign("mod", offer("x", "Forum"))
	s.add(mootest.Sign("chief", decade, offer("far", "Chat")))
	response := mootest.Sign("eve", 50, communikey.Response{Form: moot.AddressOf(newest)})
	for _, state := range s.states(t) {
		form, _ := state.OfferedForm("Chat")
		assert.Equal(t, newest.ID, form.ID)
		_, found := state.OfferedForm("Forum")
		assert.False(t, found)
		for _, ev := range []*nostr.Event{
			newest, response, mootest.Raw("mod", 51, 7, "+", nostr.Tag{"e", response.ID}, nostr.Tag{"k", "1069"}),
			mootest.Sign("mod", 51, communikey.Badge{Slug: "x", Community: pub("club")}),
			mootest.Sign("mod", 51, hierarchy.Award{Badge: at(30009, "mod", "x"), Recipients: []string{pub("ana")}}),
		} {
			require.NoError(t, state.Admit(ev), ev.Kind)
		}
		require.Error(t, state.Admit(strangers))
		require.Error(t, state.Admit(misplaced))
	}
}
