package relays_test

import (
	"context"
	"iter"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

type feed struct {
	t    *testing.T
	next func() (*nostr.Event, error, bool)
	errs []error
}

func follow(t *testing.T, client *relays.Client, filters ...nostr.Filter) *feed {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // fail rather than hang
	next, stop := iter.Pull2(client.Subscribe(ctx, filters))
	t.Cleanup(cancel)
	t.Cleanup(stop)
	return &feed{t: t, next: next}
}

func (f *feed) take(n int) (events []*nostr.Event) {
	for len(events) < n {
		ev, err, ok := f.next()
		require.True(f.t, ok, "ended after %d events and the errors %v", len(events), f.errs)
		if err != nil {
			f.errs = append(f.errs, err)
		} else {
			events = append(events, ev)
		}
	}
	return events
}

func TestSubscribeReconnectsWithoutAGap(t *testing.T) {
	events := notes(70)
	live, last, stored, missed := events[0], events[1], events[2:30], events[30:] // missed are backdated, and past the cap
	r := start(t, relaytest.Config{MaxEvents: 10}, append(stored[:28:28], mootest.Junk(live), mootest.Forge(missed[0]))...)
	client := connect(t, []string{r.URL, start(t, relaytest.Config{}, stored[:5]...).URL})
	f := follow(t, client, allNotes)
	assert.ElementsMatch(t, stored, f.take(len(stored)))

	mootest.Must(client.Publish(t.Context(), live))
	assert.Equal(t, []*nostr.Event{live}, f.take(1))

	r.Add(missed...)
	r.HangUp()
	assert.ElementsMatch(t, missed, f.take(len(missed)))
	var relayErr *relays.RelayError
	require.ErrorAs(t, f.errs[0], &relayErr)
	assert.Equal(t, r.URL, relayErr.Relay)

	mootest.Must(client.Publish(t.Context(), last))
	assert.Equal(t, []*nostr.Event{last}, f.take(1), "nothing comes twice")
}

func TestSubscribeLimitHidesNothingAfterABreak(t *testing.T) {
	events := notes(20)
	r := start(t, relaytest.Config{MaxEvents: 2}, events[10:]...)
	f := follow(t, connect(t, []string{r.URL}), nostr.Filter{Kinds: []int{1}, Limit: 3})
	assert.ElementsMatch(t, events[10:13], f.take(3))
	r.Add(events[:10]...)
	r.HangUp()
	assert.ElementsMatch(t, events[:10], f.take(10))
}

func TestSubscribeLimitHidesNoLiveEventAfterABreak(t *testing.T) {
	for name, filter := range map[string]nostr.Filter{"one": {Kinds: []int{1}, Limit: 1}, "zero": {Kinds: []int{1}, LimitZero: true}} {
		t.Run(name, func(t *testing.T) {
			mootest.Bubble(t, func(t *testing.T) {
				events := notes(3)
				stored, backdated, marker := events[:2], events[2], mootest.Raw("ana", 0, 7, "")
				r := start(t, relaytest.Config{}, append(stored[:2:2], marker)...)
				client := connect(t, []string{r.URL})
				f := follow(t, client, filter, nostr.Filter{Kinds: []int{7}})
				assert.ElementsMatch(t, append(stored[:filter.Limit:filter.Limit], marker), f.take(filter.Limit+1))

				for i := range 2 { // the first break may come before the limit has been dealt with
					missed := mootest.Resign("ana", &nostr.Event{Kind: 1, CreatedAt: max(nostr.Now(), stored[0].CreatedAt) + nostr.Timestamp(i+1)})
					r.HangUp()
					_, err, _ := f.next()
					require.Error(t, err)
					mootest.Must(client.Publish(t.Context(), missed))
					assert.Equal(t, []*nostr.Event{missed}, f.take(1))
				}
				mootest.Must(client.Publish(t.Context(), backdated))
				assert.Equal(t, []*nostr.Event{backdated}, f.take(1))
			})
		})
	}
}

func TestSubscribeNoticesAStallAmongStoredEvents(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		events := notes(2)
		var stalled atomic.Bool
		r := start(t, relaytest.Config{OnRequest: func(p *relaytest.Peer, id string) bool {
			return !stalled.Swap(true) && p.Send("EVENT", id, events[0])
		}}, events...)
		f := follow(t, connect(t, []string{r.URL}, impatient), allNotes)
		assert.Equal(t, events, f.take(2))
		require.NotEmpty(t, f.errs)
		assert.ErrorIs(t, f.errs[0], relays.ErrTimeout)
	})
}

func TestSubscribeSaysWhenNothingCanMatch(t *testing.T) {
	client := connect(t, []string{down()})
	for _, filters := range []nostr.Filters{nil, {{Authors: []string{}}}} {
		var errs []error
		for _, err := range client.Subscribe(t.Context(), filters) {
			errs = append(errs, err)
		}
		require.Len(t, errs, 1)
		assert.ErrorIs(t, errs[0], moot.ErrInvalid)
	}
}

func TestSubscribeRecovers(t *testing.T) {
	for name, mishap := range map[string]func(p *relaytest.Peer, id string){
		"silence":         func(*relaytest.Peer, string) {},
		"truncated frame": func(p *relaytest.Peer, _ string) { p.SendRaw(`["EVENT","`) },
		"passing refusal": func(p *relaytest.Peer, id string) { p.Send("CLOSED", id, "rate-limited: later") },
	} {
		t.Run(name, func(t *testing.T) {
			mootest.Bubble(t, func(t *testing.T) {
				var happened atomic.Bool
				r := start(t, relaytest.Config{OnRequest: func(p *relaytest.Peer, id string) bool {
					// Silence at a limit of zero is some relays' habit, so it has to last for the next try.
					first := name == "silence" && p.Filters()[0].LimitZero || !happened.Swap(true)
					if first {
						mishap(p, id)
					}
					return first
				}}, notes(1)...)
				f := follow(t, connect(t, []string{r.URL}, impatient), allNotes)
				assert.Equal(t, notes(1), f.take(1))
				assert.NotEmpty(t, f.errs)
			})
		})
	}
}

func TestSubscribeEndsWhenEveryRelayRefuses(t *testing.T) {
	r := start(t, relaytest.Config{Login: relaytest.LoginForEverything})
	var errs []error
	for _, err := range connect(t, []string{r.URL}).Subscribe(t.Context(), nostr.Filters{allNotes}) {
		errs = append(errs, err)
	}
	require.Len(t, errs, 1)
	assert.ErrorContains(t, errs[0], "auth-required")
}
