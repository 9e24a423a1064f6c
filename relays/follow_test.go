package relays_test

import (
	"fmt"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

// untilLive follows until it has caught up, and then until a published event comes.
func untilLive(t *testing.T, client *relays.Client, r *relaytest.Relay, filters nostr.Filters, live *nostr.Event) (stored []*nostr.Event, errs []error) {
	caughtUp := false
	for u := range client.Follow(t.Context(), filters) {
		switch {
		case u.CaughtUp:
			require.NoError(t, u.Err)
			caughtUp = true
			r.Publish(live)
		case u.Err != nil:
			errs = append(errs, u.Err)
		case caughtUp:
			require.Equal(t, live, u.Event)
			return stored, errs
		default:
			stored = append(stored, u.Event)
		}
	}
	require.Fail(t, "the subscription ended", errs)
	return nil, nil
}

func TestFollowAtAnySize(t *testing.T) {
	events := notes(1200)
	authors := []string{mootest.Pub("ana")}
	for i := range 12_000 {
		authors = append(authors, mootest.ID(fmt.Sprint(i)))
	}
	filters := nostr.Filters{{Kinds: []int{1}, Authors: authors}, {Kinds: []int{5}, Authors: authors[:3000]}}
	for kind := range 12 {
		filters = append(filters, nostr.Filter{Kinds: []int{100 + kind}})
	}
	for _, config := range append(relaytest.Presets(), relaytest.Config{Name: "few subscriptions", MaxSubscriptions: 3, Refusal: relaytest.ByNotice}) {
		t.Run(config.Name, func(t *testing.T) {
			t.Parallel()
			mootest.Bubble(t, func(t *testing.T) {
				config.RateLimit.Period /= 1000
				r := start(t, config, events...)
				stored, _ := untilLive(t, connect(t, []string{r.URL}), r, filters, mootest.Raw("ana", 0, 1, "backdated"))
				assert.Len(t, stored, len(events))
				assert.Less(t, r.Stats().EventsSent, len(events)*11/10, "history is fetched once")
			})
		})
	}
}

func TestFollowRetriesARefusedPage(t *testing.T) {
	var requests atomic.Int64
	r := start(t, relaytest.Config{MaxEvents: 10, OnRequest: func(p *relaytest.Peer, id string) bool {
		n := requests.Add(1)
		return (n == 4 || n == 5) && p.Send("CLOSED", id, "error: busy")
	}}, notes(50)...)
	stored, errs := untilLive(t, connect(t, []string{r.URL}), r, nostr.Filters{allNotes}, mootest.Raw("ana", 0, 1, ""))
	assert.ElementsMatch(t, notes(50), stored)
	assert.Len(t, errs, 1)
	assert.Less(t, r.Stats().EventsSent, 65, "from where it was")
}

func TestFollowSaysWhichRelayIsBehind(t *testing.T) {
	gone, count := down(), 0
	for u := range connect(t, []string{start(t, relaytest.Config{}, notes(3)...).URL, gone}).Follow(t.Context(), nostr.Filters{allNotes}) {
		if u.Event != nil {
			count++
		} else if u.CaughtUp {
			var incomplete *moot.IncompleteError
			require.ErrorAs(t, u.Err, &incomplete)
			assert.Equal(t, gone, incomplete.Gaps[0].Relay)
			break
		}
	}
	assert.Equal(t, 3, count)
}

func TestASlowConsumerIsNoRelaysFault(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		events := notes(40)
		r := start(t, relaytest.Config{}, events[39])
		f := follow(t, connect(t, []string{r.URL}, impatient, relays.WithLimits(45, 1<<20)), allNotes)
		got := f.take(1)
		r.Publish(events[:39]...)
		synctest.Wait()
		for i := range 60 { // more than may wait
			r.Publish(mootest.Forge(mootest.Raw("ana", i, 1, "filler")))
		}
		r.Remove(r.Events()...)
		last := mootest.Raw("ana", 99, 1, "last")
		r.Publish(last)
		time.Sleep(time.Second) // past two pings
		assert.ElementsMatch(t, append(events, last), append(got, f.take(40)...))
		assert.Empty(t, f.errs)
		assert.Equal(t, 2, r.Stats().Connections, "one for pages and one for the subscription")
	})
}
