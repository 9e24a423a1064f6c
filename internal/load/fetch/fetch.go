// Package fetch is the frame of every loader:
//
//	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
//		f.FetchCurrent(SomeFilters(...))
//	})
//	result, err := Resolve(..., f.Events(), f.Options()...)
//	return fetch.Result(f, result, err)
//
// The function given to Run is the plan. Each of its steps goes to all relays, and
// the plan moves on as soon as one has answered. If a slower relay then brings
// something new, the plan runs again and asks only for what it had not yet.
//
// A failed query does not stop the others. It becomes a gap in the error.
package fetch

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Fetcher gathers the events of one load. They may be forged: to steer a
// later query by them, resolve them first.
type Fetcher struct {
	ctx     context.Context
	stop    context.CancelCauseFunc
	opts    []moot.Option
	set     option.Set
	sources []page.Source
	watcher page.Watcher // the source, if it is a live view
	remote  bool         // the sources are relays: they run side by side, and forgeries are dropped

	// These belong to the plan's goroutine.
	events      match.Index
	budget      page.Budget
	asked       match.Coverage
	settled     map[*nostr.Event]bool // events whose deletions have been asked for
	addresses   map[moot.Address]bool // whose newest versions have been asked for
	fullSeconds nostr.Filters
	open        nostr.Filters // those asked for without authors, for a watcher
	feeds       nostr.Filters // those that are a feed, likewise
	watched     map[*nostr.Event]struct{}
	givenUp     []moot.Gap
	reported    [2]int

	collector page.Collector
	workers   sync.WaitGroup
	wake      chan struct{}

	mu      sync.Mutex
	gaps    []moot.Gap
	pending []int // by source, the requests under way
	late    bool  // something came for a step that the plan had left
	rerun   bool  // and a source has since finished a step
}

// Run runs a plan until no source has anything to add, or the context ends.
func Run(ctx context.Context, src moot.Source, opts []moot.Option, plan func(*Fetcher)) *Fetcher {
	f := &Fetcher{
		set: option.Apply(opts), budget: page.Full(), wake: make(chan struct{}, 1),
		settled: map[*nostr.Event]bool{}, addresses: map[moot.Address]bool{},
	}
	verdicts := &option.Verdicts{}
	f.collector.Verdicts = verdicts
	f.opts = append(slices.Clip(opts), func(s *option.Set) { s.Verdicts = verdicts })
	if wire.IsNil(src) {
		f.gaps = []moot.Gap{{Err: errors.New("the source is nil")}}
		return f
	}
	if group := page.GroupOf(src); group != nil {
		var release func()
		ctx, f.sources, release = group.Open(ctx)
		defer release()
		asked := group.Asked
		f.remote = group.Relays != nil
		f.watcher, _ = f.sources[0].(page.Watcher)
		f.opts, f.set.Verified = append(slices.Clip(opts), moot.AssumeVerified(), func(s *option.Set) { s.AskedRelays = asked }), true
	} else if memory, ok := src.(*moot.MemorySource); ok {
		f.sources = []page.Source{page.Uncapped(memory.QuerySync)}
	} else {
		f.sources = []page.Source{page.Over(src).Start()}
	}
	f.pending = make([]int, len(f.sources))
	f.ctx, f.stop = context.WithCancelCause(ctx)
	defer f.finish()
	for again := true; again; again = f.awaitNews() {
		f.givenUp = nil
		f.absorb()
		plan(f)
	}
	return f
}

// Current is [Run] for a plan whose one step is [Fetcher.FetchCurrent].
func Current(ctx context.Context, src moot.Source, opts []moot.Option, groups ...nostr.Filters) *Fetcher {
	return Run(ctx, src, opts, func(f *Fetcher) { f.FetchCurrent(groups...) })
}

// awaitNews waits for the slower sources, and reports whether the plan must run again.
func (f *Fetcher) awaitNews() (again bool) {
	// The last of the time is left for resolving, which may need the context.
	var enough <-chan time.Time
	if deadline, ok := f.ctx.Deadline(); ok {
		left := time.Until(deadline)
		enough = time.After(left - min(left/10, 2*time.Second))
	}
	for {
		f.mu.Lock()
		again = f.rerun
		if again {
			f.rerun, f.late = false, false
		}
		idle := slices.Max(f.pending) == 0
		f.mu.Unlock()
		if again || idle {
			return again
		}
		select {
		case <-f.wake:
			f.absorb()
		case <-enough:
			f.stop(context.DeadlineExceeded)
		}
	}
}

func (f *Fetcher) finish() {
	f.stop(nil)
	f.workers.Wait()
	f.absorb()
}

// absorb takes in what the sources have sent. Relays' events are verified here,
// while the next pages are on their way.
func (f *Fetcher) absorb() {
	fresh := f.collector.Drain()
	if f.remote {
		fresh = f.collector.Valid(fresh)
	}
	for _, ev := range fresh {
		if spent := f.budget.Events < 0 || f.budget.Bytes < 0; spent {
			break
		}
		if err := f.budget.Spend(ev); err != nil {
			f.addGaps(moot.Gap{Err: err})
			f.stop(err)
			break
		}
		f.events.Add(ev)
	}
	if f.set.Progress == nil {
		return
	}
	now := [2]int{len(f.events.All()), 0}
	f.mu.Lock()
	for _, n := range f.pending {
		now[1] += n
	}
	f.mu.Unlock()
	if now != f.reported {
		f.reported = now
		f.set.Progress(now[0], now[1])
	}
}

func (f *Fetcher) addGaps(gaps ...moot.Gap) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.gaps = append(f.gaps, gaps...)
}

// GiveUp records a query that the loader will not make.
func (f *Fetcher) GiveUp(filter nostr.Filter, why string) {
	f.givenUp = append(f.givenUp, moot.Gap{Filter: filter, Err: errors.New(why)})
}

// Events returns all that has been fetched, each once.
func (f *Fetcher) Events() []*nostr.Event { return f.events.All() }

// Options returns the load's options, with one that spares a resolver from
// verifying an event that the source or this load has verified before.
func (f *Fetcher) Options() []moot.Option { return slices.Clip(f.opts) }

// Input returns the events so far as a resolver's input, to steer the next step.
func (f *Fetcher) Input() *input.Events { return input.New(f.Events(), f.opts) }

// Err joins a resolver's error with the gaps. It leaves out ErrNotFound beside a
// gap: what could not be fetched may well exist.
func (f *Fetcher) Err(err error) error { return WithGaps(err, slices.Concat(f.gaps, f.givenUp)) }

// WithGaps is [Fetcher.Err] for any gaps.
func WithGaps(err error, gaps []moot.Gap) error {
	if len(gaps) == 0 {
		return err
	}
	incomplete := &moot.IncompleteError{Gaps: gaps}
	if err == nil || errors.Is(err, moot.ErrNotFound) {
		return incomplete
	}
	if own, ok := err.(*moot.IncompleteError); ok { //nolint:errorlint // one that is wrapped comes with more
		return &moot.IncompleteError{Gaps: slices.Concat(own.Gaps, gaps)}
	}
	return errors.Join(incomplete, err)
}
