package live_test

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func query(f nostr.Filter) func(context.Context, moot.Source) ([]*nostr.Event, error) {
	return func(ctx context.Context, src moot.Source) ([]*nostr.Event, error) { return src.QuerySync(ctx, f) }
}

func TestAViewOfOneIDRecoversFromABreak(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		ev := mootest.Raw("ana", 0, 1, "Hello")
		r := start(t, relaytest.Config{}, ev)
		view := watch(t, connect(t, r.URL), query(nostr.Filter{IDs: []string{ev.ID}}))
		require.Len(t, mootest.Must(view.Wait(t.Context())), 1)
		time.Sleep(time.Second)
		r.HangUp()
		time.Sleep(time.Hour)
		_, err := view.Current()
		assert.NoError(t, err)
	})
}

func TestABreakDuringAComparisonHidesNoBan(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		var r *relaytest.Relay
		var armed atomic.Bool
		var pages atomic.Int64
		r = start(t, relaytest.Config{MaxEvents: 50, Delay: 200 * time.Millisecond, OnRequest: func(*relaytest.Peer, string) bool {
			breaks := armed.Load() && pages.Add(1) == 4
			if breaks {
				r.Add(mootest.Raw("ana", 1000, nostr.KindReporting, "backdated"))
				r.HangUp()
			}
			return breaks
		}})
		for i := range 200 {
			r.Add(mootest.Raw("ana", i, nostr.KindReporting, fmt.Sprint(i)))
		}
		view := watch(t, connect(t, r.URL), query(nostr.Filter{Kinds: []int{nostr.KindReporting}}))
		require.Len(t, mootest.Must(view.Wait(t.Context())), 200)
		armed.Store(true)
		time.Sleep(7 * time.Hour)
		bans, err := view.Current()
		require.NoError(t, err)
		assert.Len(t, bans, len(r.Events()))
	})
}

func TestOneViewsRateLimitSpoilsNoOther(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(2, 5)
		r := start(t, relaytest.Config{OnRequest: func(p *relaytest.Peer, id string) bool {
			return slices.Equal(p.Filters()[0].Kinds, []int{7}) && p.Send("CLOSED", id, "rate-limited: too many reactions")
		}}, g.events...)
		client := connect(t, r.URL)
		view := watch(t, client, g.load)
		until(t, view, posts(5))
		watch(t, client, query(nostr.Filter{Kinds: []int{7}}))
		time.Sleep(5 * time.Minute)
		r.Publish(g.award("newcomer"))
		time.Sleep(10 * time.Minute)
		state, err := view.Current()
		assert.NoError(t, err)
		assert.Len(t, state.Members(), 4)
	})
}

func TestAViewRecoversWhenTheOneThatFailedIsClosed(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, relaytest.Config{OnRequest: func(p *relaytest.Peer, id string) bool {
			return slices.Equal(p.Filters()[0].Kinds, []int{7}) && p.Send("CLOSED", id, "rate-limited: too many reactions")
		}})
		client := connect(t, r.URL)
		view := watch(t, client, query(nostr.Filter{Kinds: []int{1}}))
		mootest.Must(view.Wait(t.Context()))
		other := watch(t, client, query(nostr.Filter{Kinds: []int{7}}))
		time.Sleep(5 * time.Minute)
		require.NoError(t, other.Close())
		time.Sleep(time.Hour)
		_, err := view.Current()
		assert.NoError(t, err)
	})
}

func TestANewViewWaitsForARelayThatIsBack(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		var broken atomic.Bool
		broken.Store(true)
		r := start(t, relaytest.Config{Delay: 50 * time.Millisecond, OnRequest: func(p *relaytest.Peer, _ string) bool {
			if broken.Load() {
				p.HangUp()
			}
			return broken.Load()
		}}, mootest.Raw("ana", 0, 1, "Hello"))
		client := connect(t, r.URL)
		watch(t, client, query(nostr.Filter{Kinds: []int{7}}))
		time.Sleep(5 * time.Minute)
		broken.Store(false)
		notes, err := watch(t, client, query(nostr.Filter{Kinds: []int{1}})).Wait(t.Context())
		assert.NoError(t, err)
		assert.Len(t, notes, 1)
	})
}

func TestStrangersReportsKeepOutNoBan(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(2, 2)
		r := start(t, relaytest.Config{}, g.events...)
		view := watch(t, connect(t, r.URL), func(ctx context.Context, src moot.Source) (*hierarchy.State, error) {
			_, _ = src.QuerySync(ctx, nostr.Filter{Kinds: []int{nostr.KindReporting}, Tags: nostr.TagMap{"t": {"queue"}}})
			return g.load(ctx, src)
		}, live.WithLimits(20, 1<<20))
		until(t, view, posts(2))
		for i := range 100 {
			r.Publish(mootest.Raw(fmt.Sprint("stranger ", i), i, nostr.KindReporting, "", nostr.Tag{"t", "queue"}))
		}
		time.Sleep(time.Minute)
		r.Publish(g.ban(member(0)))
		time.Sleep(time.Hour)
		state, _ := view.Current()
		assert.Len(t, state.Banned(), 1)
	})
}

func TestAStrangersVersionsCannotFillTheStore(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r, db, profiles := start(t, relaytest.Config{Prune: true}), openStore(t), nostr.Filter{Kinds: []int{0}}
		view := watch(t, connect(t, r.URL), query(profiles), live.WithStore(db), live.WithLimits(10, 1<<20))
		mootest.Must(view.Wait(t.Context()))
		for i := range 300 {
			r.Publish(mootest.Raw("stranger", i, 0, "{}"))
			time.Sleep(time.Second)
		}
		require.NoError(t, view.Close())
		assert.Less(t, len(mootest.Must(db.QuerySync(t.Context(), profiles))), 150)
	})
}

// On the real clock, since a busy loop would stop a fake one.
func TestAnEmptySpanOfTimeCausesNoStorm(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
	defer cancel()
	r := start(t, relaytest.Config{})
	_, err := watch(t, connect(t, r.URL), query(nostr.Filter{Kinds: []int{1}, Since: new(mootest.Epoch + 1), Until: new(mootest.Epoch)})).Wait(ctx)
	assert.NoError(t, err)
	assert.Less(t, r.Stats().Requests, 10)
}
