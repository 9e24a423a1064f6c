package hierarchy_test

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// enact signs a change as its author, and adds the events to the story.
func (s *story) enact(t *testing.T, c hierarchy.Change) []*nostr.Event {
	t.Helper()
	events, err := c.Sign(t.Context(), mootest.Key(mootest.NameOf(c.Author)), moot.At(mootest.Epoch+nostr.Timestamp(len(s.events))))
	require.NoError(t, err)
	s.events = append(s.events, events...)
	return events
}

// claimRemoval adds a deletion that has the tags of a revocation, and deletes no award.
func (s *story) claimRemoval(who, member string) *nostr.Event {
	return s.raw(who, 5, nostr.Tag{"e", mootest.ID("nothing")}, nostr.Tag{"k", "8"}, nostr.Tag{"A", s.Address().String()}, nostr.Tag{"p", pub(member)})
}

func TestExplainCreditsARemovalToTheKeyThatMadeIt(t *testing.T) {
	s := newStory()
	s.award("founder", 1, "ana")
	s.award("founder", 3, "eve")
	s.enact(t, mootest.Must(s.resolve(t).Remove(pub("founder"), pub("ana"))))
	s.claimRemoval("eve", "ana")
	assert.Equal(t, pub("founder"), s.resolve(t).Explain(pub("ana")).By)
}

func TestARecruitsRevocationOfTheFounderDoesNotCountInTheLog(t *testing.T) {
	s := newStory()
	s.award("founder", 3, "eve")
	claim := s.claimRemoval("eve", "founder")
	for _, e := range s.resolve(t).Log() {
		assert.False(t, e.ID == claim.ID && e.Counts, "%+v", e)
	}
}

func TestTheLogHasNoWordsOfAKeyThatNeverHadARank(t *testing.T) {
	s := newStory()
	s.award("founder", 3, "eve")
	s.ban("founder", "eve")
	s.award("eve", 1, "stranger") // which grants nothing
	s.sign("stranger", hierarchy.MemberBan{Community: s.Address(), Offender: pub("ben"), Reason: "Ben lives at number 12"})
	assert.NotContains(t, string(mootest.Must(json.Marshal(s.resolve(t).Log()))), "number 12")
}

func TestTheLogGrowsWithTheEventsAndNotTheirSquare(t *testing.T) {
	const n = 200
	s := newStory()
	s.award("founder", 3, "eve")
	s.ban("founder", "eve")
	award := s.Award(3)
	for i := range n {
		award.Recipients = append(award.Recipients, mootest.ID(fmt.Sprint(i)))
	}
	void := s.sign("eve", award)
	for range n {
		s.sign("eve", moot.Delete(void))
	}
	assert.Less(t, len(s.resolve(t).Log()), 10*n)
}

func TestRetiringDoesNotRepeatAHiddenNote(t *testing.T) {
	s := newStory()
	s.award("founder", 1, "ana")
	ban := s.sign("ana", hierarchy.MemberBan{Community: s.Address(), Offender: pub("eve"), Reason: "Eve lives at number 12"})
	s.banEvent("founder", ban, "ana")
	require.Empty(t, s.resolve(t).Explain(pub("eve")).Note)
	s.enact(t, mootest.Must(s.resolve(t).Retire(pub("founder"), pub("ana"))))
	assert.Empty(t, s.resolve(t).Explain(pub("eve")).Note)
}

func TestDemotingDoesNotMakeADayPassPermanent(t *testing.T) {
	s := newStory()
	pass, now := s.Award(1, pub("ana")), moot.At(mootest.Epoch+10)
	pass.Extra = nostr.Tags{{"expiration", fmt.Sprint(mootest.Epoch + 1000)}}
	s.sign("founder", pass)
	s.enact(t, mootest.Must(mootest.Must(hierarchy.Resolve(s.Address(), s.events, now)).SetRank(pub("founder"), pub("ana"), 3)))
	assert.Equal(t, hierarchy.NoRank, rankOf(mootest.Must(hierarchy.Resolve(s.Address(), s.events, moot.At(mootest.Epoch+2000))), "ana"))
}

func TestExplainNamesTheRevocationOfAFormerModerator(t *testing.T) {
	s := newStory()
	s.enact(t, mootest.Must(s.resolve(t).SetRank(pub("founder"), pub("mod"), 2)))
	removal := s.enact(t, mootest.Must(s.resolve(t).Remove(pub("founder"), pub("mod"))))
	assert.Contains(t, s.resolve(t).Explain(pub("mod")).Events, removal[0].ID)
}

func TestExplainSaysThatTheDefinitionAndARevocationCount(t *testing.T) {
	s := newStory()
	s.award("founder", 1, "ana")
	removal := s.enact(t, mootest.Must(s.resolve(t).Remove(pub("founder"), pub("ana"))))
	state := s.resolve(t)
	assert.True(t, state.Explain(state.Community().Event.ID).Counts, "definition")
	assert.True(t, state.Explain(removal[0].ID).Counts, "revocation")
}

func TestUnbanningARepostNamesTheBanOfWhatItShows(t *testing.T) {
	s := newStory()
	s.award("founder", 2, "ana", "ben")
	post := s.post("ana")
	repost := s.raw("ben", 16, nostr.Tag{"A", s.Address().String()}, nostr.Tag{"e", post.ID}, nostr.Tag{"p", post.PubKey})
	ban := s.banEvent("mod", post, "ana")
	s.banEvent("founder", repost, "ben")
	c := mootest.Must(s.resolve(t).Unban(pub("founder"), repost.ID))
	require.Empty(t, mootest.Must(s.resolve(t).Preview(c)).Shown)
	assert.Equal(t, mootest.IDs(ban), mootest.IDs(c.Remaining...))
}

func TestRetiringByABannedSponsorKeepsTheWorkOrSaysWhyNot(t *testing.T) {
	s := newStory()
	s.award("founder", 1, "ana")
	s.award("ana", 2, "ben")
	s.award("ben", 3, "cy")
	s.ban("founder", "ana")
	state := s.resolve(t)
	if c, err := state.Retire(pub("ana"), pub("ben")); err == nil && c.Remaining == nil {
		assert.NotContains(t, mootest.Must(state.Preview(c)).Left, pub("cy"))
	}
}

func TestDemotingKeepsTheBansOfTheMembersOwnRecruits(t *testing.T) {
	s := newStory()
	s.award("founder", 1, "ana")
	s.award("ana", 2, "ben", "eve")
	s.banEvent("ana", s.post("ben"), "ben")
	s.ban("ana", "eve")
	assert.Zero(t, s.carryOut(t, mootest.Must(s.resolve(t).SetRank(pub("founder"), pub("ana"), 2))))
}

func TestEditingAnArticleDoesNotUndoItsBan(t *testing.T) {
	s, article := newStory(), nostr.Tag{"d", "plan"}
	s.award("founder", 1, "ana")
	here := nostr.Tag{"A", s.Address().String()}
	first := s.raw("ana", 30023, here, article)
	s.enact(t, mootest.Must(s.resolve(t).BanPost(pub("mod"), first, "")))
	edit := s.raw("ana", 30023, here, article)
	assert.Empty(t, s.resolve(t).Feed())
	assert.Equal(t, []string{edit.ID}, s.carryOut(t, mootest.Must(s.resolve(t).Unban(pub("mod"), edit.ID))).Shown)
}
