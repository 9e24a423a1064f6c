package interop

import (
	"context"
	"flag"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/internal/wire"
)

var rounds = flag.Int("rounds", 10, "how many ways to damage each story")

// withstandsDamage loads the story with malformed events that its own authors
// signed, which no signature check keeps from a resolver. Nothing may panic, and
// noise may not change the outcome.
func withstandsDamage[T any](t *testing.T, s *story, load func(context.Context, moot.Source) T) {
	t.Helper()
	sample := s.sample()
	for round := range *rounds {
		random := rand.New(rand.NewPCG(uint64(round), 0))
		events := slices.Clone(sample)
		for range 6 {
			ev := damage(random, sample[random.IntN(len(sample))], sample)
			events = append(events, mootest.Resign(mootest.NameOf(ev.PubKey), ev))
		}
		want := outcome(t, events, load)
		requireSame(t, want, outcome(t, mootest.Noisy(uint64(round), events), load), "round %d: %v", round, events[len(sample):])
	}
}

// outcome returns the answer or the error of a load, whose errors arrive as panics of mootest.Must.
func outcome[T any](t *testing.T, events []*nostr.Event, load func(context.Context, moot.Source) T) (answer string) {
	t.Helper()
	defer func() {
		cause := recover()
		_, crashed := cause.(runtime.Error)
		if err, ok := cause.(error); ok && !crashed {
			answer = err.Error()
		} else if cause != nil {
			t.Fatalf("%v\n%v\n%s", cause, events, debug.Stack())
		}
	}()
	return text(load(t.Context(), moot.NewMemorySource(events...)))
}

// damage returns a copy of ev, spoilt with junk and with parts of the others.
func damage(random *rand.Rand, ev *nostr.Event, others []*nostr.Event) *nostr.Event {
	ev = wire.Clone(ev)
	ev.CreatedAt += nostr.Timestamp(random.IntN(3))
	for range 1 + random.IntN(2) {
		other := wire.Clone(others[random.IntN(len(others))])
		values := []string{"", "-1", "0", "9223372036854775807", "::", "{}", "null", other.ID, other.PubKey, moot.AddressOf(other).String()}
		value, i := values[random.IntN(len(values))], random.IntN(len(ev.Tags)+1)
		switch how := random.IntN(9); {
		case how == 0:
			ev.Content = value
		case how == 1:
			ev.Kind = other.Kind
		case how == 2:
			ev.PubKey = other.PubKey
		case how == 3 && len(other.Tags) > 0:
			ev.Tags = slices.Insert(ev.Tags, i, other.Tags[random.IntN(len(other.Tags))])
		case i == len(ev.Tags) || len(ev.Tags[i]) == 0:
			ev.Tags = append(ev.Tags, nostr.Tag{"expiration", value})
		case how == 4:
			ev.Tags = slices.Delete(ev.Tags, i, i+1)
		case how == 5:
			ev.Tags[i] = ev.Tags[i][:random.IntN(len(ev.Tags[i]))]
		default:
			ev.Tags[i][random.IntN(len(ev.Tags[i]))] = value
		}
	}
	return ev
}

// sample returns the first few events of each kind.
func (s *story) sample() (sample []*nostr.Event) {
	seen := map[int]int{}
	for _, ev := range s.events {
		if seen[ev.Kind]++; seen[ev.Kind] <= 5 {
			sample = append(sample, ev)
		}
	}
	return sample
}

// withstandsPruning edits and deletes events at random. No answer may change without those that a store would prune.
func withstandsPruning[T any](t *testing.T, s *story, load func(context.Context, moot.Source) T) {
	t.Helper()
	sample := s.sample()
	for round := range *rounds {
		random := rand.New(rand.NewPCG(uint64(round), 1))
		events := slices.Clone(sample)
		for range 3 {
			ev := wire.Clone(sample[random.IntN(len(sample))])
			who := mootest.NameOf(ev.PubKey)
			if ev.CreatedAt += nostr.Timestamp(random.IntN(2)); random.IntN(3) == 0 {
				ev.Tags = append(ev.Tags, nostr.Tag{"expiration", "1"})
			}
			ev = mootest.Resign(who, ev)
			events = append(events, ev, mootest.Sign(who, 999, []moot.Deletion{moot.Delete(ev), {IDs: []string{ev.ID}}}[random.IntN(2)]))
		}
		var sweep input.Sweep
		for _, ev := range events {
			sweep.Add(ev)
		}
		needless := sweep.Needless(mootest.Epoch + 3600)
		want := outcome(t, events, load)
		pruned := slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool { return slices.Contains(needless, ev.ID) })
		requireSame(t, want, outcome(t, pruned, load), "round %d: %v", round, events[len(sample):])
	}
}
