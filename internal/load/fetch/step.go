package fetch

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/wait"
)

// requestsAtOnce bounds the goroutines of one step on one relay.
const requestsAtOnce = 8

// A step is requests that do not depend on each other. Its fields are under the fetcher's lock.
type step struct {
	running  int  // sources
	answered bool // by some source, without a gap
	left     bool // the plan has moved on
}

// send runs the requests on every source, less what was asked before. It returns
// when one source has answered them all, or none can.
func (f *Fetcher) send(requests ...page.Request) {
	if f.watcher != nil {
		f.watch(requests)
		return
	}
	requests = f.unasked(requests)
	if len(requests) == 0 {
		return
	}
	s := &step{running: len(f.sources)}
	f.mu.Lock()
	for i := range f.pending {
		f.pending[i] += len(requests)
	}
	f.mu.Unlock()
	for i := range f.sources {
		if f.remote {
			f.workers.Go(func() { f.runStep(s, i, requests, requestsAtOnce) })
		} else {
			f.runStep(s, i, requests, 1) // a user's source is called from the user's goroutine only
		}
	}
	for !f.leave(s) {
		<-f.wake
		f.absorb()
	}
	f.absorb()
}

func (f *Fetcher) unasked(requests []page.Request) (fresh []page.Request) {
	for _, r := range requests {
		var filters nostr.Filters
		for _, filter := range slices.DeleteFunc(slices.Clone(r.Filters), match.Nothing) {
			if rest, missing := f.asked.Missing(filter); missing {
				f.asked.Add(filter)
				filters = append(filters, rest)
			}
		}
		if r.Filters = filters; filters != nil {
			fresh = append(fresh, r)
		}
	}
	return fresh
}

func (f *Fetcher) leave(s *step) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	s.left = s.answered || s.running == 0
	return s.left
}

func (f *Fetcher) runStep(s *step, source int, requests []page.Request, workers int) {
	whole := true
	page.Each(requests, workers, func(r page.Request) {
		limited := slices.ContainsFunc(r.Filters, page.HasLimit)
		r.Keep = func(events []*nostr.Event) int { return f.keep(s, events, limited) }
		gaps := f.sources[source].Fetch(f.ctx, r)

		f.mu.Lock()
		defer f.mu.Unlock()
		f.gaps = append(f.gaps, gaps...)
		f.late = f.late || s.left && len(gaps) > 0
		whole = whole && !slices.ContainsFunc(gaps, isFailure)
	})
	f.mu.Lock()
	s.running--
	s.answered = s.answered || whole
	f.pending[source] -= len(requests)
	f.rerun = f.late
	f.mu.Unlock()
	wait.Signal(f.wake)
}

// keep takes a page. Towards a limit only valid events count.
func (f *Fetcher) keep(s *step, events []*nostr.Event, limited bool) int {
	f.mu.Lock()
	firsts, fresh := f.collector.Add(events)
	f.late = f.late || s.left && fresh > 0
	f.mu.Unlock()
	if f.remote {
		wait.Signal(f.wake)
	} else {
		f.absorb()
	}
	if limited && (f.remote || !f.set.Verified) {
		return len(f.collector.Valid(firsts))
	}
	return len(firsts)
}
