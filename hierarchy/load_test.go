package hierarchy_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestLoad(t *testing.T) {
	s := newStory()
	s.ban("mod", "member 1")
	s.sign("mod", moot.Delete(s.award("mod", 1, "revoked")))
	s.sign("mod", moot.Delete(s.ban("mod", "member 2")))
	s.raw("mod", 31923, nostr.Tag{"A", guard.String()}, nostr.Tag{"d", "moved"})
	s.raw("mod", 31923, nostr.Tag{"d", "moved"})
	s.raw("mod", 1068, nostr.Tag{"A", guard.String()})
	for i := range 30 {
		s.award("founder", 2, fmt.Sprint("member ", i))
		s.post(fmt.Sprint("member ", i))
	}
	want := answerOf(s.resolve(t))
	for _, src := range []moot.Source{moot.NewMemorySource(s.events...), mootest.Capped(7, s.events...)} {
		state, err := hierarchy.Load(t.Context(), src, guard)
		require.NoError(t, err)
		assert.Equal(t, want, answerOf(state))
	}

	down := errors.New("relay down")
	state, err := hierarchy.Load(t.Context(), mootest.Failing(moot.NewMemorySource(s.events...), 5, down), guard)
	require.ErrorIs(t, err, moot.ErrIncomplete)
	require.ErrorIs(t, err, down)
	assert.Equal(t, 1, rankOf(state, "revoked"), "what it has comes beside the error")

	_, err = hierarchy.Load(t.Context(), mootest.Failing(&moot.MemorySource{}, 34550, down), guard)
	require.ErrorIs(t, err, down)
	require.NotErrorIs(t, err, moot.ErrNotFound)
	_, err = hierarchy.Load(t.Context(), &moot.MemorySource{}, guard)
	require.ErrorIs(t, err, moot.ErrNotFound)
}

func TestLoadOfACrowdedSecond(t *testing.T) {
	for _, limit := range []int{5, 10, 20} {
		s := newStory()
		for i := range 30 {
			s.events = append(s.events, mootest.Sign("founder", 0, s.Award(1, pub(fmt.Sprint(i)))))
		}
		state, err := hierarchy.Load(t.Context(), mootest.Capped(limit, s.events...), guard)
		require.ErrorIs(t, err, moot.ErrCrowded)
		assert.Len(t, state.Members(), 2+limit)

		state, err = hierarchy.Load(t.Context(), mootest.Capped(31, s.events...), guard)
		require.NoError(t, err)
		assert.Len(t, state.Members(), 32)
	}
}

func TestStrangersCannotCrowdOutAnEvent(t *testing.T) {
	s := newStory()
	s.award("founder", 1, "banned", "staff")
	s.award("staff", 2, "recruit")
	s.sign("founder", moot.Delete(s.award("founder", 1, "revoked")))
	s.ban("mod", "banned")
	want := answerOf(s.resolve(t))
	// Copies in the same second, with ids that sort first.
	for n, ev := range s.events[4:] {
		for i := range 30 {
			s.events = append(s.events, &nostr.Event{ID: fmt.Sprintf("%032x%032x", n, i), PubKey: person(i), CreatedAt: ev.CreatedAt, Kind: ev.Kind, Tags: ev.Tags})
		}
	}
	state, err := hierarchy.Load(t.Context(), mootest.Capped(20, s.events...), guard)
	require.NoError(t, err)
	assert.Equal(t, want, answerOf(state))

	for i := range 30 {
		s.events = append(s.events, mootest.Sign("staff", 99, hierarchy.Post{Community: guard, Content: fmt.Sprint(i)}))
	}
	_, err = hierarchy.Load(t.Context(), mootest.Capped(20, s.events...), guard)
	assert.ErrorIs(t, err, moot.ErrCrowded, "a member's own crowd is still a gap")
}

func TestBorrowedBadgesCannotCrowdOutAMembership(t *testing.T) {
	s := newStory()
	award := s.Award(1, pub("ana"))
	for i := range 20_000 {
		award.Recipients = append(award.Recipients, person(i))
	}
	s.sign("founder", award)
	for i := range 100 {
		s.sign("stranger", hierarchy.Community{Slug: fmt.Sprint(i), Name: "Zoo", Tiers: s.Tiers, Moderators: []string{pub("founder")}})
	}
	m := mootest.Must(hierarchy.ResolveMemberships(pub("ana"), s.events))
	assert.Equal(t, guard, m.List[0].Community.Address())
	assert.Len(t, m.List, 16+49, "the free uses, and as many as a million tags allow")
	assert.True(t, slices.ContainsFunc(m.Ignored(), func(r moot.Rejection) bool { return errors.Is(r.Err, moot.ErrTooLarge) }))
}

func TestLoadFromANilSource(t *testing.T) {
	_, err := hierarchy.Load(t.Context(), (*moot.MemorySource)(nil), guard)
	assert.ErrorContains(t, err, "the source is nil")
}
