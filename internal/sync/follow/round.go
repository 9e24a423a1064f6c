package follow

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/wait"
)

// A round fetches a part of one account.
type round struct {
	*Follower
	account  *account
	session  *page.Session
	tasks    []Want
	assumed  nostr.Filters
	retries  []gap       // the gaps that it tries to close
	compares bool        // it fetches everything again
	lacking  atomic.Bool // the relay lacks some event that the sink holds

	// What has happened to the account meanwhile, under the engine's lock.
	revisions   []func(nostr.Filters) nostr.Filters
	interrupted bool
}

// catchUp starts a round for each account that has something to do. They run side
// by side, so that a ban does not wait for a feed. The connection takes only a few at a time.
func (f *Follower) catchUp(ctx context.Context) time.Time {
	f.link.mu.Lock()
	defer f.link.mu.Unlock()
	s, next := f.status(), distant()
	idle := s.Down == nil && !s.Pending
	compares := idle && !s.Busy && !time.Now().Before(f.compareAt)
	if compares {
		f.startInterval()
	}
	if idle && !s.Busy {
		next = f.compareAt
	}
	if f.unsure && s.Down == nil && f.unsureRest.isOver(&next) {
		f.unsure = false
		f.running.Go(func() { f.askForAnyDeletion(ctx) })
	}
	for _, a := range f.accounts {
		if a.round != nil || a.unheard != nil && (a.refusal == nil || a.isCutOff()) { // its subscription comes first
			continue
		}
		if idle && a.wants != nil && (a.todo == nil || compares) {
			a.read, a.assumed = 0, nil
		}
		r := &round{Follower: f, account: a, assumed: a.assumed, session: f.link.pager.Start()}
		switch {
		case compares || a.recheck:
			r.tasks, r.retries, r.compares, a.gaps, a.recheck = a.wants, a.gaps, true, nil, false
		case a.gaps != nil && a.rest.isOver(&next):
			r.tasks, r.retries, a.gaps = a.todo, a.gaps, nil
		default:
			r.tasks = a.ready()
		}
		if r.tasks != nil {
			a.round = r
			f.running.Go(func() { r.run(ctx) })
		}
	}
	return next
}

func (r *round) run(ctx context.Context) {
	var mu sync.Mutex
	var fetched, left nostr.Filters
	var gaps []gap
	began := time.Now()
	page.Each(r.tasks, r.link.pager.Workers, func(w Want) {
		got, missed := r.fetch(ctx, w)
		mu.Lock()
		defer mu.Unlock()
		fetched = append(fetched, got...)
		if missed != nil {
			rest := match.Subtract(nostr.Filters{w.exact()}, got...)
			for _, g := range missed[:min(len(missed), 10)] {
				gaps, rest, left = append(gaps, gap{g, rest}), nil, append(left, rest...)
			}
		}
	})

	if r.lacking.Load() {
		r.askForAnyDeletion(ctx)
	}

	a := r.account
	r.link.mu.Lock()
	defer r.link.mu.Unlock()
	// However long a comparison takes, there is a rest before the next.
	if rested := time.Now().Add(min(time.Since(began), r.sink.Interval)); r.compares && r.compareAt.Before(rested) {
		r.compareAt = rested
	}
	for _, change := range r.revisions {
		fetched = change(fetched)
	}
	a.round, a.fetched = nil, within(append(match.Without(a.fetched, left...), fetched...), a.wants, true)
	if gaps != nil {
		if r.retries == nil {
			a.noteFailure()
		}
		if slices.ContainsFunc(gaps, isRefusal) {
			a.rest.until = wait.Sooner(a.rest.until, time.Now().Add(longestRefusalRest))
			a.rest.start(longestRefusalRest)
		} else {
			a.rest.start(longestRoomRest)
		}
		a.gaps = append(a.gaps, gaps...)
	}
	a.derive()
}

func (f *Follower) askForAnyDeletion(ctx context.Context) {
	answer, err := f.link.pager.Query(ctx, nostr.Filter{Kinds: []int{moot.KindDeletion}, Limit: 1})
	f.link.locked(func() {
		if f.unsure = err != nil; f.unsure {
			f.unsureRest.start(longestRoomRest)
		} else {
			f.forgets = len(answer.Events) == 0
		}
	})
	f.notify()
}
