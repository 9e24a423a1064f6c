package hierarchy_test

import (
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestBansVoidAwards(t *testing.T) {
	s := newStory()
	s.award("founder", 1, "mallory", "staff")
	s.award("mallory", 2, "puppet", "shared")
	s.award("staff", 2, "steward")
	s.award("staff", 3, "shared", "honest", "troll")
	s.award("puppet", 3, "second puppet")
	s.ban("puppet", "honest")
	s.ban("steward", "troll")
	promotion := s.award("mallory", 2, "troll")
	assert.ElementsMatch(t, []hierarchy.RankChange{
		{PubKey: pub("puppet"), From: 2, To: hierarchy.NoRank}, {PubKey: pub("second puppet"), From: 3, To: hierarchy.NoRank}, {PubKey: pub("shared"), From: 2, To: 3}, {PubKey: pub("troll"), From: 2, To: hierarchy.NoRank},
	}, s.resolve(t).Dependents(pub("mallory")))
	s.ban("mod", "mallory")

	ranks := func(state *hierarchy.State) (ranks []int) {
		for _, name := range []string{"mallory", "puppet", "second puppet", "shared", "honest", "troll"} {
			ranks = append(ranks, rankOf(state, name))
		}
		return ranks
	}
	assert.Equal(t, []int{-1, 2, 3, 2, -1, 2}, ranks(s.resolve(t)), "by default she bans and unbans through others")
	strict := mootest.Must(hierarchy.Resolve(guard, s.events, hierarchy.BansVoidAwards()))
	assert.Equal(t, []int{-1, -1, -1, 3, 3, -1}, ranks(strict))
	assert.Equal(t, hierarchy.ReasonBanned, mootest.ReasonFor(promotion, strict.Ignored()))
	_, err := strict.Judge(promotion)
	require.ErrorIs(t, err, hierarchy.ReasonBanned)
	assert.Empty(t, mootest.Must(hierarchy.ResolveMemberships(pub("puppet"), s.events, hierarchy.BansVoidAwards())).List)
}

func TestAdmitAgreesAfterLoadAndResolve(t *testing.T) {
	s := newStory()
	s.award("founder", 1, "ana")
	s.sign("founder", moot.Delete(s.award("founder", 1, "former")))
	dropped := mootest.Sign("ana", 1, hierarchy.Post{Community: guard, Content: "The relay has deleted this"})
	s.sign("ana", moot.Delete(dropped))
	for ev, admitted := range map[*nostr.Event]bool{
		mootest.Sign("former", 99, moot.Delete(s.post("former"))):       true,
		mootest.Sign("stranger", 99, moot.Delete(s.raw("stranger", 1))): false,
		dropped: false,
	} {
		for _, src := range []moot.Source{moot.NewMemorySource(s.events...), mootest.Capped(10, s.events...)} {
			assert.Equal(t, admitted, mootest.Must(hierarchy.Load(t.Context(), src, guard)).Admit(ev) == nil, ev)
		}
		assert.Equal(t, admitted, s.resolve(t).Admit(ev) == nil, ev)
	}
}

func TestALaterEventIsJudgedAsItIs(t *testing.T) {
	s := newStory()
	state := mootest.Must(hierarchy.Resolve(guard, s.events, moot.AssumeVerified(), moot.At(mootest.Epoch)))
	post := hierarchy.Post{Community: guard, Content: "Hello"}
	require.NoError(t, state.Admit(mootest.Sign("mod", 300, post)))
	require.ErrorIs(t, state.Admit(mootest.Forge(mootest.Sign("mod", 300, post))), moot.ReasonForged)
	require.ErrorIs(t, state.Admit(mootest.Sign("mod", 301, post)), moot.ReasonFuture)
	require.NoError(t, state.Admit(mootest.Sign("mod", 1e8, hierarchy.MemberBan{Community: guard, Offender: pub("ana")})))
}

func TestAWindowIsTheTopOfTheWholeFeed(t *testing.T) {
	s := newStory()
	s.award("founder", 1, "ana", "banned")
	s.ban("mod", "banned")
	for i := range 200 {
		post := s.post([]string{"ana", "banned", "stranger", "stranger", "ana"}[i%5])
		if i%10 == 0 {
			s.events = append(s.events, mootest.Sign("ana", 0, moot.Delete(post))) // dated before the window
		}
	}
	whole := s.resolve(t).Feed()
	for _, n := range []int{1, 20, len(whole), 1000} {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			want := whole[:min(n, len(whole))]
			for _, window := range []moot.Option{moot.Newest(n), moot.Since(want[len(want)-1].Event.CreatedAt)} {
				for _, src := range []moot.Source{moot.NewMemorySource(s.events...), mootest.Capped(30, s.events...)} {
					assert.Equal(t, want, mootest.Must(hierarchy.Load(t.Context(), src, guard, window)).Feed())
				}
			}
		})
	}
}
