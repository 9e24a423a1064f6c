package live_test

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func (g *garden) newest(ctx context.Context, src moot.Source) (*hierarchy.State, error) {
	return hierarchy.Load(ctx, src, g.Address(), moot.Newest(10))
}

func TestACommunityOpensToEveryoneAfterARestart(t *testing.T) {
	club := mootest.Pub("club")
	define := func(tick int, lists ...communikey.Ref) *nostr.Event {
		return mootest.Sign("club", tick, communikey.Community{
			Relays:   []communikey.Relay{{URL: "wss://relay.example.com"}},
			Sections: []communikey.Section{{Name: "Chat", Kinds: communikey.Kinds(9), Lists: lists}},
		})
	}
	list := mootest.Sign("club", 0, communikey.ProfileList{Slug: "members", Members: []string{mootest.Pub("ana")}})
	r := start(t, relaytest.Config{}, list, define(0, communikey.Ref{Address: moot.AddressOf(list)}),
		mootest.Sign("stranger", 1, communikey.Message{Community: club, Content: "Hello?"}))
	for i := range 80 {
		r.Add(mootest.Sign("ana", 2+i, communikey.Message{Community: club, Content: "Hello"}))
	}
	load := func(ctx context.Context, src moot.Source) (*communikey.State, error) {
		return communikey.Load(ctx, src, club)
	}
	db := openStore(t)
	view := watch(t, connect(t, r.URL), load, live.WithStore(db))
	until(t, view, func(s *communikey.State) bool { return len(s.Feed()) == 80 })
	require.NoError(t, view.Close())

	r.Add(define(100))
	assert.Len(t, mootest.Must(watch(t, connect(t, r.URL), load, live.WithStore(db)).Wait(t.Context())).Feed(), 81)
}

func TestACheckpointDoesNotOutliveItsEvents(t *testing.T) {
	g, db := newGarden(2, 300), openStore(t)
	r := start(t, relaytest.Config{}, g.events...)
	for range 2 {
		view := watch(t, connect(t, r.URL), g.load, live.WithStore(db))
		assert.Len(t, mootest.Must(view.Wait(t.Context())).Feed(), 300)
		require.NoError(t, view.Close())
		require.NoError(t, db.Remove(t.Context(), g.events[10].ID))
	}
}

func TestStrangersAroundAWindow(t *testing.T) {
	g, db := newGarden(2, 40), openStore(t)
	r := start(t, relaytest.Config{}, g.events...)
	view := watch(t, connect(t, r.URL), g.newest, live.WithStore(db))
	until(t, view, posts(10))
	flood := func(who string, date func(i int) int) {
		for i := range 2100 {
			r.Publish(mootest.Sign(who, date(i), hierarchy.Post{Community: g.Address(), Content: fmt.Sprint(i)}))
		}
	}
	admit := func(who string, post *nostr.Event) {
		r.Publish(g.award(who))
		state := until(t, view, func(s *hierarchy.State) bool {
			return len(s.Members()) > 3 && s.Feed()[0].Event.PubKey == mootest.Pub(who)
		})
		assert.Equal(t, post.ID, state.Feed()[0].Event.ID)
	}
	first, second := g.post("first"), g.post("second")
	r.Publish(first)
	flood("backdater", func(int) int { return 0 })
	admit("first", first)

	r.Publish(second)
	flood("flooder", func(i int) int { return 1000 + i })
	admit("second", second)
	require.NoError(t, view.Close())
	assert.Empty(t, mootest.Must(db.QuerySync(t.Context(), nostr.Filter{Authors: []string{mootest.Pub("flooder"), mootest.Pub("backdater")}})))
}

func TestAStreamOfNewAuthorsLeavesRoomForCompleteAnswers(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, relaytest.Config{Delay: 60 * time.Millisecond})
		view := watch(t, connect(t, r.URL), func(ctx context.Context, src moot.Source) ([]*nostr.Event, error) {
			notes, err := src.QuerySync(ctx, nostr.Filter{Kinds: []int{1}})
			for _, ev := range notes {
				_, _ = src.QuerySync(ctx, nostr.Filter{Kinds: []int{0}, Authors: []string{ev.PubKey}})
			}
			return notes, err
		})
		ctx, stop := context.WithCancel(t.Context())
		var sending sync.WaitGroup
		defer sending.Wait()
		defer stop()
		sending.Go(func() {
			for i := 0; ctx.Err() == nil; i++ {
				r.Publish(mootest.Raw(member(i), i, 1, "Hello"))
				time.Sleep(20 * time.Millisecond)
			}
		})
		until(t, view, func(notes []*nostr.Event) bool { return len(notes) > 30 })
	})
}

func TestAMessageCostsNoRequest(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		bot, r := mootest.Key("bot"), start(t, relaytest.Config{})
		view := watch(t, connect(t, r.URL), func(ctx context.Context, src moot.Source) (*dm.Inbox, error) {
			return dm.Load(ctx, src, bot, bot.PubKey(), 0)
		})
		mootest.Must(view.Wait(t.Context()))
		before := r.Stats().Requests
		for i := range 5 {
			m := dm.Message{Recipients: []string{bot.PubKey()}, Content: fmt.Sprint(i)}
			for _, e := range mootest.Must(dm.Compose(t.Context(), mootest.Key("ana"), m, dm.ProtocolNIP17)).Envelopes {
				r.Publish(e.Event)
			}
			until(t, view, func(in *dm.Inbox) bool { return len(in.Conversations) == 1 && len(in.Conversations[0].Entries) == i+1 })
		}
		assert.Equal(t, before, r.Stats().Requests)
	})
}

func TestEachWaitsOutARefusedQuery(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(1, 2)
		deleted := g.events[len(g.events)-1]
		var refusals atomic.Int64
		config := relaytest.Config{OnRequest: func(p *relaytest.Peer, id string) bool {
			f := p.Filters()[0]
			busy := !f.LimitZero && slices.Contains(f.Kinds, moot.KindDeletion) && slices.Contains(f.Authors, deleted.PubKey) && refusals.Add(1) <= 4
			if busy {
				p.Send("CLOSED", id, "error: busy")
			}
			return busy
		}}
		view := watch(t, connect(t, start(t, config, append(g.events, g.sign(member(0), moot.Delete(deleted)))...).URL), g.load)
		for item, err := range live.Each(t.Context(), view, "job", (*hierarchy.State).Feed, func(i hierarchy.Item) string { return i.Event.ID }) {
			require.NoError(t, err)
			assert.NotEqual(t, deleted.ID, item.Event.ID)
			break
		}
	})
}

func TestARelayThatEndsSubscriptionsByID(t *testing.T) {
	g := newGarden(2, 20)
	config := relaytest.Config{OnRequest: func(p *relaytest.Peer, id string) bool {
		byID := p.Filters()[0].IDs != nil
		if byID {
			p.Send("EVENT", id, g.events[0])
			p.Send("EOSE", id)
			p.Send("CLOSED", id, "")
		}
		return byID
	}}
	until(t, watch(t, connect(t, start(t, config, g.events...).URL), func(ctx context.Context, src moot.Source) (*hierarchy.State, error) {
		_, _ = src.QuerySync(ctx, nostr.Filter{IDs: []string{g.events[0].ID}})
		return g.load(ctx, src)
	}), posts(20))
}

func TestARelayThatComparesOnlyOnePage(t *testing.T) {
	g, db := newGarden(2, 400), openStore(t)
	require.NoError(t, db.Save(t.Context(), slices.Concat(g.events[:len(g.events)-400], g.events[len(g.events)-100:])...))
	r := start(t, relaytest.Config{NIP77: true, MaxCompared: 100, MaxEvents: 100}, g.events...)
	assert.Len(t, mootest.Must(watch(t, connect(t, r.URL), g.load, live.WithStore(db)).Wait(t.Context())).Feed(), 400)
	assert.Positive(t, r.Stats().Comparisons)
}

func TestAnItemComesAgainIfTheContextEndedDuringIt(t *testing.T) {
	g := newGarden(1, 2)
	view := watch(t, connect(t, start(t, relaytest.Config{}, g.events...).URL), g.load, live.WithStore(openStore(t)))
	var ids []string
	for range 2 {
		ctx, cancel := context.WithCancel(t.Context())
		for item, err := range live.Each(ctx, view, "job", (*hierarchy.State).Feed, func(i hierarchy.Item) string { return i.Event.ID }) {
			require.NoError(t, err)
			ids = append(ids, item.Event.ID)
			cancel()
		}
		cancel()
	}
	require.Len(t, ids, 2)
	assert.Equal(t, ids[0], ids[1])
}
