package hierarchy_test

import (
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestAdmit(t *testing.T) {
	s := newStory()
	award := s.award("founder", 1, "ana", "ben")
	ban, old, former := s.ban("mod", "ben"), s.post("ben"), s.post("former")
	s.events = append(s.events, mootest.Forge(mootest.Raw("stranger", 0, 1, "")))
	state := s.resolve(t)

	copied := s.Community
	copied.Meta = moot.Meta{}
	for ev, want := range map[*nostr.Event]error{
		s.post("ana"):                         nil,
		s.award("ana", 2, "cy"):               nil,
		s.sign("founder", s.Community):        nil,
		s.sign("founder", moot.Delete(award)): nil,
		s.sign("mod", moot.Delete(ban)):       nil,
		s.sign("ben", moot.Delete(old)):       nil,
		s.sign("former", moot.Delete(former)): nil,
		s.sign("founder", hierarchy.Badge{Slug: s.BadgeAddress(1).Identifier}): nil,

		s.post("ben"):           hierarchy.ReasonBanned,
		s.award("ben", 2, "cy"): hierarchy.ReasonBanned,
		s.post("stranger"):      hierarchy.ReasonNotMember,
		s.raw("stranger", 5, nostr.Tag{"e", award.ID}): hierarchy.ReasonNotMember,
		s.ban("ana", "mod"):                            hierarchy.ReasonRankTooLow,
		s.sign("mod", copied):                          moot.ReasonUnrelated,
		s.raw("ana", 1):                                moot.ReasonUnrelated,
		mootest.Forge(s.sign("mod", moot.Delete(ban))): moot.ReasonForged,
		nil: moot.ReasonForged,
	} {
		assert.ErrorIs(t, state.Admit(ev), want, "%v", ev)
	}
}

func TestLiveFiltersMissNothing(t *testing.T) {
	s := newStory()
	award, ban := s.award("mod", 1, "ana"), s.ban("mod", "ben")
	filters := s.resolve(t).LiveFilters(1068)
	s.sign("mod", moot.Delete(award))
	s.sign("mod", moot.Delete(ban))
	s.sign("ana", moot.Delete(s.post("ana")))
	s.raw("ana", 1068, nostr.Tag{"A", guard.String()})
	s.sign("founder", s.Community)
	for _, ev := range s.events {
		assert.True(t, filters.Match(ev), "%v", ev)
	}
	assert.False(t, filters.Match(s.raw("stranger", 5, nostr.Tag{"e", award.ID})))
}

func TestAMalformedKeyIsNoStranger(t *testing.T) {
	s := newStory()
	s.award("mod", 1, "ana")
	state, npub := s.resolve(t), mootest.Must(moot.Npub(pub("founder")))
	mootest.RequireProblem(t, state.CanBan(pub("ana"), npub), "offender")
	mootest.RequireProblem(t, state.CanBan(pub("ana"), ""), "offender")
	mootest.RequireProblem(t, state.CanAward(npub, 1), "key")
	assert.ErrorContains(t, s.Award(1, npub).Validate(), "ParsePubKey")
	assert.ErrorContains(t, s.Award(9, pub("ana")).Validate(), "a rank that the community has")
}

func TestEditingACopyLeavesTheState(t *testing.T) {
	state := newStory().resolve(t)
	c := state.Community()
	c.Moderators, c.Tiers[0].Rank = slices.Delete(c.Moderators, 0, 1), 9
	assert.Equal(t, []string{pub("founder"), pub("mod")}, state.Community().Moderators)
	assert.NoError(t, state.CanAward(pub("mod"), 1))
}

func TestZeroStateIsEmpty(t *testing.T) {
	var state hierarchy.State
	post := newStory().post("founder")
	assert.Empty(t, state.Members())
	assert.Empty(t, state.Feed())
	assert.Empty(t, state.Ignored())
	assert.Empty(t, state.LiveFilters())
	assert.Empty(t, state.IfRevoked(post.ID))
	assert.Empty(t, state.IfRemoved(post.PubKey))
	assert.NotContains(t, state.Mermaid(nil), "-->")
	assert.ErrorIs(t, state.Admit(post), moot.ReasonUnrelated)
}
