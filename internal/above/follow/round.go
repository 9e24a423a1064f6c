package follow

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/match"
)

// A round fetches a part of one account.
type round struct {
	*Follower
	account *account
	session *page.Session
	tasks   []Want
	assumed nostr.Filters
	retries []gap       // the gaps that it tries to close
	lacking atomic.Bool // the relay lacks some event that the sink holds

	// What has happened to the account meanwhile, under the engine's lock.
	revisions   []func(nostr.Filters) nostr.Filters
	interrupted bool
}

// catchUp runs a round for each account that has something to do.
func (f *Follower) catchUp(ctx context.Context) (next time.Time) {
	var rounds []*round
	var compares bool
	began := time.Now()
	f.link.locked(func() { rounds, compares, next = f.plan() })
	if rounds == nil && !compares {
		return next
	}
	// Side by side, so that a ban does not wait for a feed. The connection takes only a few at a time.
	page.Each(rounds, len(rounds), func(r *round) { r.run(ctx) })
	if slices.ContainsFunc(rounds, func(r *round) bool { return r.lacking.Load() }) {
		f.askForAnyDeletion(ctx)
	}
	f.link.locked(func() {
		if f.busy = false; compares {
			f.comparedAt = began
			f.compareAt = f.nextComparison()
		}
	})
	page.Signal(f.sink.Changed)
	return time.Now()
}

func (f *Follower) plan() (rounds []*round, compares bool, next time.Time) {
	s := f.status()
	if s.Down != nil {
		return nil, false, distant()
	}
	if next = distant(); !s.Pending {
		compares, next = !time.Now().Before(f.compareAt), f.compareAt
	}
	for _, a := range f.accounts {
		if !s.Pending && a.wants != nil && (a.todo == nil || compares) {
			a.read, a.assumed = 0, nil
		}
		r := &round{Follower: f, account: a, assumed: a.assumed}
		switch {
		case a.unheard != nil && a.refusal == nil: // its subscription comes first
		case a.gaps != nil && a.rest.isOver(&next):
			r.tasks, r.retries, a.gaps = a.todo, a.gaps, nil
		case compares && !slices.ContainsFunc(a.gaps, isRefusal):
			r.tasks = a.wants
		default:
			r.tasks = a.unrested()
		}
		if r.tasks != nil {
			a.round, r.session, rounds = r, f.link.pager.Start(), append(rounds, r)
		}
	}
	f.busy = rounds != nil
	return rounds, compares, next
}

func (r *round) run(ctx context.Context) {
	var mu sync.Mutex
	var fetched, left nostr.Filters
	var gaps []gap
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

	a := r.account
	r.link.mu.Lock()
	defer r.link.mu.Unlock()
	for _, change := range r.revisions {
		fetched = change(fetched)
	}
	a.round, a.fetched = nil, within(append(match.Without(a.fetched, left...), fetched...), a.wants, true)
	if gaps != nil {
		if r.retries == nil {
			a.noteFailure()
		}
		if slices.ContainsFunc(gaps, isRefusal) {
			a.rest.until = Sooner(a.rest.until, time.Now().Add(longestRefusalRest))
			a.rest.start(longestRefusalRest)
		} else {
			a.rest.start(longestRoomRest)
		}
		// A comparison meets the same crowded second each time.
		a.gaps = append(slices.DeleteFunc(a.gaps, func(g gap) bool { return match.Subtract(g.left, left...) == nil }), gaps...)
	}
	a.derive()
}

func (f *Follower) askForAnyDeletion(ctx context.Context) {
	answer, err := f.link.pager.Query(ctx, nostr.Filter{Kinds: []int{moot.KindDeletion}, Limit: 1})
	f.link.locked(func() { f.forgets = err == nil && len(answer.Events) == 0 })
}
