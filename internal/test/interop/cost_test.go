package interop

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

// A workload is a large load. Its function returns the size of the feed or tally.
type workload struct {
	name   string
	events []*nostr.Event
	kinds  []int // that a hand-written loop would page
	size   int
	load   func(context.Context, moot.Source, ...moot.Option) (int, error)
}

func member(i int) string { return fmt.Sprint("member ", i) }

func workloads(members, posts int) []workload {
	words := strings.Repeat(" dig", 30)
	founding := mootest.Must(hierarchy.Found(context.Background(), mootest.Key("founder"), hierarchy.Community{Slug: "garden", Name: "Garden"},
		[]hierarchy.Badge{{Name: "Gardener"}}, moot.At(mootest.Epoch)))
	address, trust := founding.Community.Address(), civic.Trust{Jurisdiction: "city", Issuers: []string{pub("library")}}
	garden, list := founding.Events, communikey.ProfileList{Slug: "members"}
	var town []*nostr.Event
	for i := range members {
		list.Members = append(list.Members, pub(member(i)))
		garden = append(garden, mootest.Sign("founder", 10*i, founding.Community.Award(1, pub(member(i)))))
		town = append(town, mootest.Sign("library", 10*i, civic.Attestation{Subject: pub(member(i)), Jurisdiction: "city", Type: civic.AttestationMail}),
			mootest.Sign(member(i), 10*i, civic.Voice{Entity: "decision:city:1", Jurisdiction: "city", Stance: civic.StanceSupport}))
	}
	club := []*nostr.Event{mootest.Sign("club", 0, list)}
	definition := communikey.Community{Relays: []communikey.Relay{{URL: "ws://127.0.0.1"}}}
	for _, kind := range []int{9, 11, 30023} {
		definition.Sections = append(definition.Sections,
			communikey.Section{Name: fmt.Sprint(kind), Kinds: communikey.Kinds(kind), Lists: []communikey.Ref{{Address: moot.AddressOf(club[0])}}})
	}
	club = append(club, mootest.Sign("club", 0, definition))
	for i := range posts {
		garden = append(garden, mootest.Sign(member(i%members), 10*(members+i), hierarchy.Post{Community: address, Content: words}))
		club = append(club, mootest.Sign(member(i%members), 10*(1+i), communikey.Message{Community: pub("club"), Content: words}))
	}
	later := moot.At(mootest.Epoch + 30*24*3600)
	return []workload{
		{"hierarchy", garden, []int{8, 1111}, posts, func(ctx context.Context, src moot.Source, opts ...moot.Option) (int, error) {
			state, err := hierarchy.Load(ctx, src, address, append(opts, later)...)
			if state == nil {
				return 0, err
			}
			return len(state.Feed()), err
		}},
		{"communikey", club, []int{9}, posts, func(ctx context.Context, src moot.Source, opts ...moot.Option) (int, error) {
			state, err := communikey.Load(ctx, src, pub("club"), append(opts, later)...)
			if state == nil {
				return 0, err
			}
			return len(state.Feed()), err
		}},
		{"tally", town, []int{30800, 30850}, members, func(ctx context.Context, src moot.Source, opts ...moot.Option) (int, error) {
			tally, err := civic.LoadTally(ctx, src, "decision:city:1", trust, append(opts, later)...)
			return tally.Attested.Support, err
		}},
	}
}

var smallWorkloads = sync.OnceValue(func() []workload { return workloads(600, 3000) })

func TestCostOfALoad(t *testing.T) {
	for _, w := range smallWorkloads() {
		t.Run(w.name, func(t *testing.T) {
			relay := relaytest.Start(relaytest.Strfry(), w.events...)
			defer relay.Close()
			var last moot.Progress
			calls := 0
			n, err := w.load(t.Context(), connect(t, relay.URL, start(t, relaytest.Strfry(), w.events)), moot.OnProgress(func(p moot.Progress) {
				assert.GreaterOrEqual(t, p.Events, last.Events)
				last, calls = p, calls+1
			}))
			require.NoError(t, err)
			assert.Equal(t, w.size, n)
			assert.Equal(t, moot.Progress{Events: len(w.events)}, last)
			assert.Greater(t, calls, 2)
			stats := relay.Stats()
			assert.LessOrEqual(t, stats.Requests, (len(w.events)+499)/500*3/2+20)
			assert.LessOrEqual(t, stats.EventsSent, len(w.events)*11/10)
			assert.LessOrEqual(t, stats.BytesReceived, 300*600, "for each member, as in the benchmark's goal")
		})
	}
}

func TestEachEventIsVerifiedOnce(t *testing.T) {
	w := smallWorkloads()[0]
	for _, src := range []moot.Source{connect(t, start(t, relaytest.Strfry(), w.events), start(t, relaytest.Khatru(), w.events)), mootest.Capped(500, w.events...)} {
		f := fetch.Current(t.Context(), src, nil, nostr.Filters{{Kinds: []int{8}}, {Authors: []string{pub("founder")}}})
		assert.Len(t, f.Events(), 602, "each once, from two relays and two filters")
		kept, _ := moot.Current(f.Events(), f.Options()...)
		set := option.Apply(f.Options())
		if _, isClient := src.(*relays.Client); isClient {
			assert.True(t, set.Verified, "they were verified as they came")
			continue
		}
		set.Verdicts.Verify(kept, func(again []*nostr.Event) []error {
			assert.Empty(t, again)
			return nil
		})
	}
}

func TestAWindowCostsAsMuchAsASmallCommunity(t *testing.T) {
	for _, w := range smallWorkloads()[:2] {
		newest := w.events[len(w.events)-1].CreatedAt
		for _, window := range []moot.Option{moot.Newest(50), moot.Since(newest - 490)} {
			relay := relaytest.Start(relaytest.Strfry(), w.events...)
			n, err := w.load(t.Context(), connect(t, relay.URL), window)
			relay.Close()
			require.NoError(t, err)
			assert.Equal(t, 50, n)
			assert.Less(t, relay.Stats().EventsSent, len(w.events)-w.size+100, w.name)
		}
	}
}

func TestAHealthyRelayDoesNotWaitForTheOthers(t *testing.T) {
	silent := relaytest.Config{OnRequest: func(*relaytest.Peer, string) bool { return true }}
	for _, w := range smallWorkloads() {
		urls := []string{start(t, relaytest.Config{}, nil), start(t, silent, nil), start(t, relaytest.Config{Delay: time.Hour}, nil), start(t, relaytest.Strfry(), w.events)}
		client := mootest.Must(relays.New(urls, relays.WithTimeout(time.Hour)))
		ctx, cancel := context.WithCancel(t.Context())
		n, err := w.load(ctx, client, moot.OnProgress(func(p moot.Progress) {
			if p.Events == len(w.events) {
				cancel()
			}
		}))
		cancel()
		require.NoError(t, client.Close())
		require.ErrorIs(t, err, moot.ErrIncomplete)
		assert.Equal(t, w.size, n)
	}
}

func TestAUsersSourceIsNeverCalledConcurrently(t *testing.T) {
	for _, w := range smallWorkloads() {
		var running, calls atomic.Int64
		client := connect(t, start(t, relaytest.Khatru(), w.events))
		n, err := w.load(t.Context(), watched{client, func() func() {
			calls.Add(1)
			assert.EqualValues(t, 1, running.Add(1))
			return func() { running.Add(-1) }
		}})
		require.NoError(t, err)
		assert.Equal(t, w.size, n)
		assert.Positive(t, calls.Load())
	}
}

// watched embeds a client, which must not make a loader go round it.
type watched struct {
	*relays.Client
	enter func() (leave func())
}

func (w watched) QuerySync(ctx context.Context, f nostr.Filter) ([]*nostr.Event, error) {
	defer w.enter()()
	return w.Client.QuerySync(ctx, f)
}

// BenchmarkLoad loads from three relays with a cap of 500 and a delay of 50 ms.
func BenchmarkLoad(b *testing.B) {
	for _, w := range workloads(2000, 20_000) {
		b.Run(w.name, func(b *testing.B) {
			var ours, theirs time.Duration
			var stats relaytest.Stats
			for b.Loop() {
				took, last := onThreeRelays(w, func(urls []string) {
					client := mootest.Must(relays.New(urls))
					defer client.Close()
					require.Equal(b, w.size, mootest.Must(w.load(b.Context(), client)))
				})
				ours, stats = ours+took, last
				took, _ = onThreeRelays(w, func(urls []string) { pageByHand(b.Context(), urls, w.kinds) })
				theirs += took
			}
			b.ReportMetric(theirs.Seconds()/ours.Seconds(), "x-go-nostr")
			b.ReportMetric(float64(stats.Requests), "requests")
			b.ReportMetric(float64(stats.EventsSent)/float64(len(w.events)), "copies")
			b.ReportMetric(float64(stats.BytesReceived)/1000, "kB-up")
		})
	}
}

func onThreeRelays(w workload, work func(urls []string)) (time.Duration, relaytest.Stats) {
	var urls []string
	var relay *relaytest.Relay
	for range 3 {
		relay = relaytest.Start(relaytest.Config{MaxEvents: 500, Delay: 50 * time.Millisecond}, w.events...)
		defer relay.Close()
		urls = append(urls, relay.URL)
		relay.Events() // sorts them
	}
	began := time.Now()
	work(urls)
	return time.Since(began), relay.Stats()
}

// pageByHand pages each relay for each kind at once. go-nostr verifies, but
// nothing fetches deletions or resolves.
func pageByHand(ctx context.Context, urls []string, kinds []int) {
	var wg sync.WaitGroup
	for _, url := range urls {
		relay := mootest.Must(nostr.RelayConnect(ctx, url))
		defer func() { _ = relay.Close() }()
		for _, kind := range kinds {
			wg.Go(func() {
				ctx, cancel := context.WithTimeout(ctx, time.Minute)
				defer cancel()
				for f := (nostr.Filter{Kinds: []int{kind}, Limit: 500}); ; {
					events := mootest.Must(relay.QuerySync(ctx, f))
					if len(events) < f.Limit {
						return
					}
					f.Until = &slices.MaxFunc(events, wire.NewestFirst).CreatedAt
				}
			})
		}
	}
	wg.Wait()
}
