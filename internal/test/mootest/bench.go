package mootest

import (
	"encoding/json"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
)

// A Cost is the median of what one run takes.
type Cost struct {
	Time          time.Duration
	Bytes, Allocs float64
}

// Race runs each function in turn, once per iteration, so that they meet the
// same machine. Each starts from a collected heap.
func Race(b *testing.B, runs ...func()) []Cost {
	b.Helper()
	times := make([][]time.Duration, len(runs))
	costs := make([]Cost, len(runs))
	for b.Loop() {
		for i, run := range runs {
			var before, after runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&before)
			start := time.Now()
			run()
			times[i] = append(times[i], time.Since(start))
			runtime.ReadMemStats(&after)
			costs[i].Bytes, costs[i].Allocs = float64(after.TotalAlloc-before.TotalAlloc), float64(after.Mallocs-before.Mallocs)
		}
	}
	for i := range runs {
		slices.Sort(times[i])
		costs[i].Time = times[i][len(times[i])/2]
	}
	b.ReportMetric(float64(costs[0].Time), "ns/op")
	return costs
}

// Compare reports the time and memory of ours as multiples of those of peer.
func Compare(b *testing.B, ours, peer func()) {
	b.Helper()
	costs := Race(b, ours, peer)
	b.ReportMetric(float64(costs[0].Time)/float64(costs[1].Time), "x-time")
	b.ReportMetric(costs[0].Bytes/costs[1].Bytes, "x-memory")
}

// Scale reports what a resolver costs on 100,000 events as a multiple of what
// it costs on 10,000. prepare makes the input and returns the work.
//
// One small run fits in the cache and ends before any collection, so x-time
// also measures the machine. For x-mean-time the small cost is the mean of ten
// runs in a row on separate inputs, which take as much memory as the large one.
func Scale(b *testing.B, prepare func(n int) func()) {
	b.Helper()
	var small [10]func()
	for i := range small {
		small[i] = prepare(10_000)
	}
	costs := Race(b, prepare(100_000), small[0], func() {
		for _, run := range small {
			run()
		}
	})
	b.ReportMetric(float64(costs[0].Time)/float64(costs[1].Time), "x-time")
	b.ReportMetric(float64(len(small))*float64(costs[0].Time)/float64(costs[2].Time), "x-mean-time")
	b.ReportMetric(costs[0].Bytes/costs[1].Bytes, "x-memory")
}

// Cores runs the rest of a benchmark on n cores.
func Cores(b *testing.B, n int) {
	b.Helper()
	before := runtime.GOMAXPROCS(n)
	b.Cleanup(func() { runtime.GOMAXPROCS(before) })
}

// Decoding returns the work of decoding the events with go-nostr.
func Decoding(events []*nostr.Event) func() {
	texts := make([][]byte, len(events))
	for i, ev := range events {
		texts[i] = Must(json.Marshal(ev))
	}
	return func() {
		decoded := make([]nostr.Event, len(texts))
		for i, text := range texts {
			// Directly: through encoding/json it would be several times slower.
			if err := decoded[i].UnmarshalJSON(text); err != nil {
				panic(err)
			}
		}
	}
}
