package live_test

import (
	"iter"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays/relaytest"
)

var large = sync.OnceValue(func() *garden { return newGarden(2000, 50_000) })

// decoded returns copies that share no memory, as a relay's events do.
func decoded(events []*nostr.Event) (copies []*nostr.Event) {
	for _, ev := range events {
		copies = append(copies, mootest.Must(moot.DecodeEvent([]byte(ev.String()))))
	}
	return copies
}

// BenchmarkUpdate measures from the relay's socket to Updates, against Resolve with AssumeVerified.
func BenchmarkUpdate(b *testing.B) {
	g := large()
	events := decoded(g.events)
	next := 0
	for _, c := range []struct {
		name  string
		event func() *nostr.Event
	}{
		{"post", func() *nostr.Event { return g.post(member(1999)) }},
		{"ban", func() *nostr.Event { next++; return g.ban(member(next)) }},
		{"award", func() *nostr.Event { next++; return g.award(member(-next)) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			r := start(b, relaytest.Config{}, g.events...)
			view := watch(b, connect(b, r.URL), g.load)
			mootest.Must(view.Wait(b.Context()))
			measureUpdates(b, r, view, c.event, func() { mootest.Must(hierarchy.Resolve(g.Address(), events, moot.AssumeVerified())) })
		})
	}
}

func measureUpdates[T comparable](b *testing.B, r *relaytest.Relay, view *live.View[T], event func() *nostr.Event, resolve func()) {
	b.Helper()
	updates, stop := iter.Pull2(view.Updates(b.Context()))
	defer stop()
	var ours, theirs []time.Duration
	for b.Loop() {
		time.Sleep(time.Second) // for whatever follows the last change
		ev, old := event(), mootest.Must(view.Wait(b.Context()))
		began := time.Now()
		r.Publish(ev)
		for state := old; state == old; {
			state, _, _ = updates()
		}
		ours = append(ours, time.Since(began))

		time.Sleep(time.Second)
		began = time.Now()
		resolve()
		theirs = append(theirs, time.Since(began))
	}
	slices.Sort(ours)
	slices.Sort(theirs)
	b.ReportMetric(float64(ours[len(ours)/2]), "ns/op")
	b.ReportMetric(float64(ours[len(ours)/2])/float64(theirs[len(ours)/2]), "x-resolve")
}

// BenchmarkFirstAnswer measures from Watch to the answer from disk, against decoding its events.
func BenchmarkFirstAnswer(b *testing.B) {
	g, db := large(), openStore(b)
	require.NoError(b, db.Save(b.Context(), g.events...))
	client := connect(b, start(b, relaytest.Config{Delay: time.Hour}).URL)
	var view *live.View[*hierarchy.State]
	costs := mootest.Race(b, func() {
		view = mootest.Must(live.Watch(b.Context(), client, g.load, live.WithStore(db)))
		state, _ := view.Current()
		require.NotNil(b, state)
	}, func() { require.NoError(b, view.Close()) }, mootest.Decoding(g.events))
	b.ReportMetric(float64(costs[0].Time)/float64(costs[2].Time), "x-decoding")
}
