package hierarchy_test

import (
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/kinds"
)

func TestARequestToVanishFromAllRelaysDeletesWhatCameBefore(t *testing.T) {
	s := newStory()
	s.award("founder", 1, "ana", "ben")
	s.award("ana", 2, "cy")
	s.post("ana")
	kept := s.post("ben")
	s.raw("ben", 62, nostr.Tag{"relay", "wss://other.example"})
	vanish := s.raw("ana", 62, nostr.Tag{"relay", "ALL_RELAYS"})
	s.sign("ana", moot.Delete(vanish)) // which does nothing
	later := s.post("ana")
	for _, opts := range [][]moot.Option{nil, {moot.Newest(5)}} {
		state := mootest.Must(hierarchy.Load(t.Context(), moot.NewMemorySource(s.events...), s.Address(), opts...))
		assert.Equal(t, []entry{{ID: later.ID}, {ID: kept.ID}}, answerOf(state).Feed)
		assert.Equal(t, vanish.ID, state.Explain(pub("cy")).Events[0])
		assert.NoError(t, state.Admit(mootest.Raw("stranger", 0, 62, "", nostr.Tag{"relay", "wss://this.example"})))
		assert.Error(t, state.Admit(mootest.Raw("stranger", 0, 62, strings.Repeat("spam", 5000), nostr.Tag{"relay", "ALL_RELAYS"})))
	}
}

func TestAProtectedPostIsNeverCopied(t *testing.T) {
	s := newStory()
	post := s.raw("mod", 1111, nostr.Tag{"A", s.Address().String()}, nostr.Tag{"-"})
	assert.Empty(t, s.Approve(post).Content)
	repost := mootest.Raw("mod", 9, 16, post.String(), nostr.Tag{"A", s.Address().String()})
	assert.ErrorIs(t, s.resolve(t).Admit(repost), community.ReasonProtected)
	assert.ErrorIs(t, kinds.Validate(repost), moot.ErrInvalid)
}

func TestAPlainCommunityLoadsOrdinaryRepliesAndReports(t *testing.T) {
	f := mootest.Must(hierarchy.Found(t.Context(), mootest.Key("founder"), hierarchy.Community{Slug: "ferns", Name: "Ferns"}, nil, moot.At(mootest.Epoch)))
	s := &story{f.Community, f.Events}
	post := s.raw("founder", 1, nostr.Tag{"a", s.Address().String()})
	answer := s.raw("founder", 1, nostr.Tag{"e", post.ID, "", "root"})
	nested := s.raw("ana", 1, nostr.Tag{"e", answer.ID, "", "reply"})
	comment := s.raw("ben", 1111, nostr.Tag{"E", post.ID}, nostr.Tag{"K", "1"}, nostr.Tag{"e", post.ID})
	s.banEvent("founder", s.raw("eve", 1, nostr.Tag{"e", post.ID, pub("founder")}), "eve")
	s.raw("founder", 31234, nostr.Tag{"a", s.Address().String()}, nostr.Tag{"d", "draft"})
	for _, who := range []string{"founder", "eve"} {
		s.raw(who, 1984, nostr.Tag{"e", answer.ID, "spam"}, nostr.Tag{"p", answer.PubKey})
	}
	for opt, want := range map[*moot.Option][]*nostr.Event{new(moot.Threads()): {answer}, new(hierarchy.OpenReplies()): {answer, nested, comment}} {
		state := mootest.Must(hierarchy.Load(t.Context(), moot.NewMemorySource(s.events...), s.Address(), *opt))
		threads := mootest.Must(state.Threads("", 9)).Threads
		require.Len(t, threads, 1)
		var got []*nostr.Event
		for _, reply := range threads[0].Replies {
			got = append(got, reply.Event)
		}
		assert.Equal(t, mootest.IDs(want...), mootest.IDs(got...))
		assert.Len(t, state.Reports()[0].Reports, 1)
	}
}

func TestAnEditDropsOnlyASpentProofOfWork(t *testing.T) {
	c := mootest.Must(hierarchy.ParseCommunity(mootest.Raw("founder", 0, hierarchy.KindCommunity, "", nostr.Tag{"d", "ferns"}, nostr.Tag{"nonce", "7", "20"})))
	assert.Nil(t, mootest.Must(moot.Edit(t.Context(), mootest.Key("founder"), c)).Tags.Find("nonce"))
	c.Extra = nostr.Tags{{"nonce", "8", "20"}}
	assert.NotNil(t, mootest.Must(moot.Edit(t.Context(), mootest.Key("founder"), c)).Tags.Find("nonce"))
}
