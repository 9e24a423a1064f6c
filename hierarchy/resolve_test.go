package hierarchy_test

import (
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestScenarios(t *testing.T) {
	type scenario struct {
		Name      string
		Community moot.Address
		Events    []*nostr.Event
		Want      answer
	}
	for _, s := range mootest.VectorLines[scenario](t, "hierarchy-scenarios.jsonl") {
		state, err := hierarchy.Resolve(s.Community, s.Events)
		require.NoError(t, err, s.Name)
		slices.Sort(s.Want.Banned)
		assert.Equal(t, s.Want, answerOf(state), s.Name)
	}
}

func TestNoDefinition(t *testing.T) {
	s := newStory()
	_, err := hierarchy.Resolve(guard, []*nostr.Event{mootest.Forge(s.Event), mootest.Resign("impostor", s.Event)})
	require.ErrorIs(t, err, moot.ErrNotFound)
	_, err = hierarchy.Resolve(badge("x"), s.events)
	mootest.RequireProblem(t, err, "community")
}

func TestAwards(t *testing.T) {
	s := newStory()
	s.award("mod", 1, "ana", "ben", "cy")
	s.award("founder", 3, "ana")
	strong := s.award("founder", 1, "dee")
	s.award("ben", 2, "dee")
	needsStrong, recruit := s.award("dee", 2, "eli"), s.award("dee", 3, "fay")
	sideways, selfMade := s.award("ana", 1, "gus"), s.award("outsider", 1, "outsider")

	state := s.resolve(t)
	for name, want := range map[string]int{"mod": 0, "ana": 1, "ben": 1, "cy": 1, "dee": 1, "eli": 2, "gus": -1, "outsider": -1} {
		assert.Equal(t, want, rankOf(state, name), name)
	}
	assert.Equal(t, hierarchy.ReasonRankTooLow, mootest.ReasonFor(sideways, state.Ignored()))
	assert.Equal(t, hierarchy.ReasonNotMember, mootest.ReasonFor(selfMade, state.Ignored()))
	assert.Len(t, state.Ignored(), 2)
	assert.Equal(t, []hierarchy.Member{{pub("founder"), 0, nil}, {pub("dee"), 1, strong}, {pub("fay"), 3, recruit}}, state.Chain(pub("fay")))
	assert.Nil(t, state.Chain(pub("gus")))
	assert.Equal(t, []hierarchy.RankChange{{pub("dee"), 1, 2}, {pub("eli"), 2, hierarchy.NoRank}}, state.IfRevoked(strong.ID))
	assert.Len(t, state.IfRemoved(pub("mod")), 4, "the moderator and their three recruits")
	assert.Empty(t, state.IfRemoved(pub("founder")))

	s.raw("mod", 5, nostr.Tag{"e", strong.ID})
	assert.Equal(t, 1, rankOf(s.resolve(t), "dee"), "only its author revokes an award")
	s.sign("founder", moot.Delete(strong))
	state = s.resolve(t)
	assert.Equal(t, []int{2, hierarchy.NoRank, 3}, []int{rankOf(state, "dee"), rankOf(state, "eli"), rankOf(state, "fay")})
	assert.Equal(t, moot.ReasonDeleted, mootest.ReasonFor(strong, state.Ignored()))
	assert.Equal(t, hierarchy.ReasonRankTooLow, mootest.ReasonFor(needsStrong, state.Ignored()))

	s.Moderators = []string{pub("founder")}
	s.sign("founder", s.Community)
	state = s.resolve(t)
	assert.Equal(t, map[string]int{pub("founder"): 0, pub("ana"): 3}, answerOf(state).Members)
}

func TestEarliestAwardExplainsTheChain(t *testing.T) {
	s := newStory()
	first := s.award("mod", 1, "ana")
	s.award("founder", 1, "ana")
	assert.Same(t, first, s.resolve(t).Chain(pub("ana"))[1].Award)
}

func TestBans(t *testing.T) {
	s := newStory()
	staff := s.award("founder", 1, "ana")
	s.award("founder", 2, "ben", "cy")
	s.award("ben", 3, "dee")
	byBanned := s.ban("ben", "dee")
	ban, sideways, onStranger := s.ban("ana", "ben"), s.ban("cy", "ben"), s.ban("dee", "stranger")
	s.award("ben", 3, "eli")
	post := s.post("ben")

	state := s.resolve(t)
	assert.ElementsMatch(t, []string{pub("ben"), pub("stranger")}, state.Banned())
	assert.Equal(t, []*nostr.Event{onStranger, ban}, state.Bans())
	assert.Equal(t, []int{hierarchy.NoRank, 3, 3}, []int{rankOf(state, "ben"), rankOf(state, "dee"), rankOf(state, "eli")})
	for ev, want := range map[*nostr.Event]moot.Reason{byBanned: hierarchy.ReasonBanned, sideways: hierarchy.ReasonRankTooLow, post: hierarchy.ReasonBanned} {
		assert.Equal(t, want, mootest.ReasonFor(ev, state.Ignored()))
	}
	assert.Contains(t, state.IfRevoked(staff.ID), hierarchy.RankChange{pub("ben"), hierarchy.NoRank, 2})

	require.NoError(t, state.CanAward(pub("ana"), 2))
	require.ErrorIs(t, state.CanAward(pub("ana"), 1), hierarchy.ReasonRankTooLow)
	require.ErrorIs(t, state.CanAward(pub("ben"), 3), hierarchy.ReasonBanned)
	require.ErrorIs(t, state.CanAward(pub("founder"), 0), hierarchy.ReasonNoSuchRank)
	require.NoError(t, state.CanBan(pub("dee"), pub("nobody")))
	require.ErrorIs(t, state.CanBan(pub("founder"), pub("mod")), hierarchy.ReasonRankTooLow)
	require.ErrorIs(t, state.CanBan(pub("nobody"), pub("dee")), hierarchy.ReasonNotMember)

	s.sign("ana", moot.Delete(ban))
	assert.Equal(t, []string{pub("dee")}, s.resolve(t).Banned(), "rescinding a ban revives its target's own")
}

func TestFeed(t *testing.T) {
	s := newStory()
	s.award("founder", 2, "ana", "ben")
	root := nostr.Tag{"A", guard.String()}
	warned, removed, deleted, byMod := s.post("ana"), s.post("ana"), s.post("ana"), s.post("mod")
	poll := s.raw("ben", 1068, root)
	s.raw("ben", 31923, root, nostr.Tag{"d", "moved"})
	s.raw("ben", 31923, nostr.Tag{"d", "moved"})
	s.raw("ben", 1111, nostr.Tag{"A", guard.String() + "x"})
	s.post("outsider")
	s.sign("ana", moot.Delete(deleted))
	s.banEvent("mod", removed, "ana")
	s.report("ben", warned, "ana")
	s.report("ana", poll, "ben")
	s.report("outsider", warned, "ana")
	framed, mislabelled := s.banEvent("ben", byMod, "outsider"), s.report("ben", byMod, "ana")
	brokenBan := s.raw("mod", 1984, root, nostr.Tag{"e", "junk"}, nostr.Tag{"p", pub("ana")}, nostr.Tag{"L", "moderation"}, nostr.Tag{"l", "ban", "moderation"})

	state := s.resolve(t)
	assert.Equal(t, []entry{{poll.ID, 1}, {byMod.ID, 0}, {warned.ID, 1}}, answerOf(state).Feed)
	assert.Equal(t, hierarchy.ReportSpam, state.Feed()[0].Warnings[0].Type)
	for ev, want := range map[*nostr.Event]moot.Reason{
		framed: hierarchy.ReasonWrongOffender, mislabelled: hierarchy.ReasonWrongOffender, brokenBan: moot.ReasonUnreadable,
		removed: hierarchy.ReasonContentBanned, deleted: moot.ReasonDeleted,
	} {
		assert.Equal(t, want, mootest.ReasonFor(ev, state.Ignored()))
		_, err := state.Judge(ev)
		assert.ErrorIs(t, err, want)
	}
}

func TestJudgeAnEventThatArrivesLater(t *testing.T) {
	s := newStory()
	s.award("founder", 1, "ana")
	late := func(text string) *nostr.Event {
		return mootest.Sign("ana", 99, hierarchy.Post{Community: guard, Content: text})
	}
	warned, removed, deleted := late("a"), late("b"), late("c")
	s.report("mod", warned, "ana")
	s.banEvent("mod", removed, "ana")
	s.sign("ana", moot.Delete(deleted))
	state := s.resolve(t)

	item, err := state.Judge(warned)
	require.NoError(t, err)
	assert.Len(t, item.Warnings, 1)
	for ev, want := range map[*nostr.Event]error{
		nil: moot.ReasonForged, mootest.Forge(warned): moot.ErrBadSignature, removed: hierarchy.ReasonContentBanned,
		deleted: moot.ReasonDeleted, mootest.Resign("outsider", warned): hierarchy.ReasonNotMember,
		mootest.Raw("ana", 0, 1, ""): moot.ReasonUnrelated, s.award("ana", 1, "ben"): hierarchy.ReasonRankTooLow, s.award("ana", 2, "ben"): nil,
	} {
		_, err := state.Judge(ev)
		assert.ErrorIs(t, err, want)
	}
}

func TestAnUncheckedEventIsNeverListedAsGenuine(t *testing.T) {
	s := newStory()
	forged := mootest.Forge(s.post("outsider"))
	s.events = append(s.events, forged)
	assert.Equal(t, moot.ReasonForged, mootest.ReasonFor(forged, s.resolve(t).Ignored()))
}

func TestMermaid(t *testing.T) {
	s := newStory()
	s.award("mod", 1, "ana")
	s.ban("founder", "ana")
	names := map[string]string{pub("founder"): "Émile", pub("ana"): "\"]\nclick n0 <b>`%%"}
	assert.Equal(t, `flowchart TD
    n0["Émile (founder)"]
    n1["`+pub("mod")[:8]+` (moderator)"]
    n0 -.-> n1
    n2["#34;#93; click n0 #60;b#62;#96;#37;#37; (Staff, banned)"]
    n1 --> n2
`, s.resolve(t).Mermaid(func(key string) string { return names[key] }))
}

func TestMemberships(t *testing.T) {
	s := newStory()
	s.award("mod", 2, "ana", "ben")
	s.award("cy", 1, "cy")
	s.ban("mod", "ben")
	own := mootest.Must(hierarchy.Found(t.Context(), mootest.Key("ana"), hierarchy.Community{Slug: "a", Name: "Allotment"}, []hierarchy.Badge{{}}))
	events := mootest.Noisy(1, append(s.events, own.Events...))
	for name, want := range map[string]map[string]int{"ana": {"Allotment": 0, "Guard": 2}, "mod": {"Guard": 0}, "ben": {}, "cy": {}} {
		for _, m := range []*hierarchy.Memberships{
			mootest.Must(hierarchy.ResolveMemberships(pub(name), events)),
			mootest.Must(hierarchy.LoadMemberships(t.Context(), mootest.Capped(100, events...), pub(name))),
		} {
			got := map[string]int{}
			for _, membership := range m.List {
				got[membership.Community.Name] = membership.Rank
			}
			assert.Equal(t, want, got, name)
		}
	}
}

func TestDeepChain(t *testing.T) {
	state := mootest.Must(hierarchy.Resolve(guard, chain(10_000), moot.AssumeVerified()))
	assert.Len(t, state.Chain(person(10_000)), 10_001)
	assert.Len(t, state.IfRemoved(person(0)), 10_001)
}
