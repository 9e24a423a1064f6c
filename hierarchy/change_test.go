package hierarchy_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// apply signs a change, always in the same second, and returns the state after it.
func apply(t *testing.T, state *hierarchy.State, c hierarchy.Change) *hierarchy.State {
	return mootest.Must(state.With(mootest.Must(c.Sign(t.Context(), mootest.Key(mootest.NameOf(c.Author)), moot.At(mootest.Epoch+99)))...))
}

func TestRemoveSparesThoseWhoShareTheAward(t *testing.T) {
	s := newStory()
	s.award("mod", 1, "ana", "ben", "cat")
	s.award("ana", 2, "recruit")
	s.award("recruit", 3, "ana") // which falls with her
	other := s.award("founder", 2, "ben")
	state := s.resolve(t)

	c := mootest.Must(state.Remove(pub("mod"), pub("ana")))
	assert.Empty(t, c.Remaining)
	state = apply(t, state, c)
	assert.Equal(t, []int{-1, -1, 1, 1}, []int{rankOf(state, "ana"), rankOf(state, "recruit"), rankOf(state, "ben"), rankOf(state, "cat")})

	c = mootest.Must(state.Remove(pub("mod"), pub("ben")))
	assert.Equal(t, []*nostr.Event{other}, c.Remaining)
	assert.Equal(t, 2, rankOf(apply(t, state, c), "ben"))
	_, err := c.Sign(t.Context(), mootest.Key("founder"))
	require.Error(t, err)

	_, err = state.Remove(pub("founder"), pub("cat"))
	require.ErrorIs(t, err, hierarchy.ReasonNothingToUndo)
	_, err = state.Remove(pub("founder"), pub("mod"))
	require.ErrorIs(t, err, hierarchy.ReasonRankTooLow)
}

func TestBanAndUnban(t *testing.T) {
	s := newStory()
	s.award("mod", 1, "mallory", "ana")
	s.award("mallory", 2, "puppet", "shared")
	s.award("puppet", 3, "second puppet")
	s.ban("mallory", "second puppet") // which her own ban would lift
	s.award("ana", 2, "shared")
	post := s.post("shared")
	state, mod := s.resolve(t), pub("mod")

	state = apply(t, state, mootest.Must(state.BanWithDependents(mod, pub("mallory"), "Spam")))
	assert.ElementsMatch(t, []string{pub("mallory"), pub("puppet"), pub("second puppet")}, state.Banned())
	state = apply(t, state, mootest.Must(state.Unban(mod, pub("puppet"))))
	assert.Equal(t, 2, rankOf(state, "puppet"))
	state = apply(t, state, mootest.Must(state.Ban(mod, pub("puppet"), "Spam")))
	assert.Equal(t, -1, rankOf(state, "puppet"), "the same ban in the same second counts again")
	c, err := state.Unban(pub("founder"), pub("puppet"))
	require.ErrorIs(t, err, hierarchy.ReasonNothingToUndo)
	assert.Len(t, c.Remaining, 1)

	state = apply(t, state, mootest.Must(state.Report(pub("ana"), post, hierarchy.ReportSpam, "")))
	assert.Len(t, state.Reports(), 1)
	state = apply(t, state, mootest.Must(state.BanPost(pub("ana"), post, "")))
	assert.Equal(t, []int{0, 0}, []int{len(state.Feed()), len(state.Reports())})
	assert.Len(t, apply(t, state, mootest.Must(state.Unban(pub("ana"), post.ID))).Feed(), 1)

	_, err = state.Ban(pub("shared"), pub("ana"), "")
	require.ErrorIs(t, err, hierarchy.ReasonRankTooLow)
	_, err = state.Report(pub("mallory"), post, hierarchy.ReportSpam, "")
	require.ErrorIs(t, err, hierarchy.ReasonBanned)
	_, err = state.Award(pub("stranger"), 1, pub("ana"))
	require.ErrorIs(t, err, hierarchy.ReasonNotMember)
}

func TestJudgeTellsAMeasureFromContent(t *testing.T) {
	s := newStory()
	state := s.resolve(t)
	assert.False(t, mootest.Must(state.Judge(s.post("mod"))).IsMeasure)
	assert.True(t, mootest.Must(state.Judge(s.ban("mod", "ana"))).IsMeasure)
	assert.True(t, mootest.Must(state.Judge(s.award("mod", 1, "ana"))).IsMeasure)
}

func TestAdmitProfiles(t *testing.T) {
	s := newStory()
	open := mootest.Must(hierarchy.Resolve(guard, s.events, moot.AdmitProfiles()))
	require.NoError(t, open.Admit(s.raw("mod", 0)))
	require.Error(t, open.Admit(s.raw("stranger", 0)))
	require.Error(t, s.resolve(t).Admit(s.raw("mod", 0)))
}
