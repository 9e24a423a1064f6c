package hierarchy_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func (s *story) carryOut(t *testing.T, c hierarchy.Change) community.Effect {
	t.Helper()
	effect := mootest.Must(s.resolve(t).Preview(c))
	s.events = append(s.events, mootest.Must(c.Sign(t.Context(), mootest.Key(mootest.NameOf(c.Author))))...)
	return effect
}

// stewarded is a story in which "ana" has admitted "ben" for a while, hidden his post and banned "eve".
func stewarded() (s *story, hidden *nostr.Event, until nostr.Timestamp) {
	s, until = newStory(), nostr.Now()+3600
	s.award("founder", 1, "ana")
	s.award("founder", 3, "eve")
	pass := s.Award(2, pub("ben"))
	pass.Extra = nostr.Tags{{"expiration", fmt.Sprint(until)}}
	s.sign("ana", pass)
	hidden = s.post("eve")
	s.sign("ana", hierarchy.ContentBan{Community: s.Address(), EventID: hidden.ID, Offender: hidden.PubKey, Reason: "An address"})
	s.ban("ana", "eve")
	return s, hidden, until
}

func TestRemovingAStewardUndoesTheirWorkAndRetiringKeepsIt(t *testing.T) {
	s, hidden, until := stewarded()
	state := s.resolve(t)
	assert.Equal(t, community.Effect{
		Joined: []string{pub("eve")}, Left: slices.Sorted(slices.Values([]string{pub("ana"), pub("ben")})), Unbanned: []string{pub("eve")}, Shown: []string{hidden.ID},
	}, mootest.Must(state.Preview(mootest.Must(state.Remove(pub("founder"), pub("ana"))))))

	assert.Equal(t, community.Effect{Left: []string{pub("ana")}}, s.carryOut(t, mootest.Must(state.Retire(pub("founder"), pub("ana")))))
	assert.True(t, slices.ContainsFunc(s.resolve(t).Log(), func(e community.Entry) bool {
		return e.Subject == hidden.ID && e.Counts && e.By == pub("founder") && e.Note == "An address"
	}))
	assert.Equal(t, 2, rankOf(s.resolve(t), "ben"))
	assert.Equal(t, hierarchy.NoRank, rankOf(mootest.Must(hierarchy.Resolve(s.Address(), s.events, moot.At(until+1))), "ben"))
}

func TestSetRankMovesAMemberBothWaysAndLosesNobody(t *testing.T) {
	s, _, _ := stewarded()
	for _, rank := range []int{3, 0, 2, 1, 3} {
		c := mootest.Must(s.resolve(t).SetRank(pub("founder"), pub("ana"), rank))
		assert.Empty(t, c.Remaining)
		assert.Zero(t, s.carryOut(t, c))
		assert.Equal(t, rank, rankOf(s.resolve(t), "ana"))
	}
	kept := s.award("mod", 1, "ana")
	assert.Equal(t, []*nostr.Event{kept}, mootest.Must(s.resolve(t).SetRank(pub("founder"), pub("ana"), 2)).Remaining)
	_, err := s.resolve(t).SetRank(pub("mod"), pub("ana"), 0)
	assert.ErrorIs(t, err, hierarchy.ReasonRankTooLow)
}

func TestExplainAndLogNameTheRevocationUpTheChain(t *testing.T) {
	s := newStory()
	upper, lower, post := s.award("founder", 1, "ana"), s.award("ana", 2, "ben"), s.post("ben")
	deletion := moot.Delete(upper)
	deletion.Reason = "Moved away"
	revocation := s.sign("founder", deletion)

	assert.JSONEq(t, fmt.Sprintf(`{"subject":%q,"counts":false,"reason":"revoked","by":%q,"note":"Moved away","events":[%q,%q,%q]}`,
		post.ID, pub("founder"), revocation.ID, upper.ID, lower.ID), string(mootest.Must(json.Marshal(s.resolve(t).Explain(post.ID)))))
	log := s.resolve(t).Log()
	require.Len(t, log, 3)
	assert.JSONEq(t, fmt.Sprintf(`{"id":%q,"action":"revocation","by":%q,"created_at":%d,"subject":%q,"role":"Staff","note":"Moved away","counts":true}`,
		revocation.ID, pub("founder"), revocation.CreatedAt, pub("ana")), string(mootest.Must(json.Marshal(log[0]))))
	assert.Equal(t, []moot.Reason{hierarchy.ReasonNotMember, moot.ReasonDeleted}, []moot.Reason{log[1].Reason, log[2].Reason})
}

func TestALargeRemovalCanBeLoadedAPageAtATime(t *testing.T) {
	s, names := newStory(), make([]string, 240)
	for i := range names {
		names[i] = fmt.Sprint("member ", i)
	}
	s.award("founder", 2, names...)
	s.carryOut(t, mootest.Must(s.resolve(t).Remove(pub("founder"), pub(names[0]))))
	assert.Len(t, mootest.Must(hierarchy.Load(t.Context(), mootest.Capped(100, s.events...), s.Address())).Members(), len(names)+1)
}

func TestAFormerModeratorCanStillDeleteTheirBan(t *testing.T) {
	s := newStory()
	s.ban("mod", "eve")
	s.carryOut(t, mootest.Must(s.resolve(t).Retire(pub("founder"), pub("mod"))))
	c := mootest.Must(s.resolve(t).Unban(pub("mod"), pub("eve")))
	require.Len(t, c.Remaining, 1)
	assert.Equal(t, pub("founder"), c.Remaining[0].PubKey)
}
