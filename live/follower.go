package live

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/match"
)

// A follower keeps the replica in step with one relay. It subscribes first and
// then fetches, so that no event falls between.
type follower struct {
	replica *replica
	relay   page.Relay
	wake    chan struct{}

	// These are under the replica's lock.
	tasks      []need // to fetch
	fetching   bool
	resting    bool // between two connections
	caughtUp   int  // the version of the needs that it has dealt with
	gaps       []moot.Gap
	retries    int   // rounds in a row that had gaps
	slowed     error // the rate limit that this round has met
	down       error
	overflowed bool
	comparedAt time.Time
	noted      bool // a checkpoint has been made since the last load or round
	// recent has, by feed, the date from which to fetch after a restart.
	recent map[string]nostr.Timestamp
}

func (f *follower) assign(tasks []need) {
	// A relay that is down fetches everything on its return, unless it is still to resume.
	if !f.resting || f.recent != nil {
		f.tasks = append(f.tasks, tasks...)
	}
	f.fetching = f.fetching || f.down == nil
	page.Signal(f.wake)
}

func (f *follower) update(change func()) {
	f.replica.mu.Lock()
	defer f.replica.mu.Unlock()
	change()
	page.Signal(f.replica.wake)
}

func (f *follower) run(ctx context.Context) {
	select {
	case <-f.wake: // the first load has said what is needed
	case <-ctx.Done():
	}
	page.Reconnect(ctx, func() bool {
		err := f.follow(ctx)
		f.update(func() { f.down, f.resting, f.fetching = err, true, false })
		return true
	})
	f.update(func() { f.down, f.resting, f.fetching = context.Cause(ctx), true, false })
}

// follow follows the relay until something goes wrong.
func (f *follower) follow(ctx context.Context) error {
	// Fetching outlasts the subscriptions, so a relay that keeps ending one still gives its stored events.
	link, drop := context.WithCancelCause(ctx)
	subs := &subscriptions{relay: f.relay, inbox: page.NewInbox(f.relay.Pager().Budget), drop: drop}
	subs.slowed = func(err error) { f.update(func() { f.slowed = err }) }
	var receiving sync.WaitGroup
	defer receiving.Wait()
	defer drop(nil)
	receiving.Go(func() { f.receive(link, subs.inbox) })

	var failed []need
	var pause page.Backoff
	for everything := true; ; {
		version, needs, tasks, began := f.startRound(everything)
		session := f.relay.Pager().Start()
		gaps, reopened := subs.update(link, session, f.replica.withoutKnownIDs(needs), everything)
		f.update(func() {
			if f.down != nil && session.Down() == nil && link.Err() == nil {
				f.down, f.caughtUp, f.fetching = nil, 0, true // it is back, and catching up
			}
		})
		if everything = everything || reopened; everything {
			tasks = append(slices.Clone(needs), f.unlessCovered(tasks, needs)...)
		} else {
			tasks = append(tasks, stillNeeded(failed, needs)...)
		}
		var fetchGaps []moot.Gap
		failed, fetchGaps = f.fetchAll(ctx, session, tasks)
		if err := cmp.Or(context.Cause(link), session.Down()); err != nil {
			f.update(func() { f.tasks = f.unlessCovered(append(tasks, f.tasks...), needs) })
			return err
		}
		gaps = append(gaps, fetchGaps...)
		next := f.endRound(version, gaps, everything, began)

		var retry <-chan time.Time
		if gaps != nil {
			retry = time.After(pause.Next(5 * time.Minute))
		} else {
			pause = page.Backoff{}
		}
		select {
		case <-f.wake:
			everything = !time.Now().Before(next)
		case <-retry:
			everything = false
		case <-time.After(time.Until(next)):
			everything = true
		case <-link.Done():
			return context.Cause(link)
		}
	}
}

func (f *follower) receive(ctx context.Context, inbox *page.Inbox) {
	for ctx.Err() == nil {
		select {
		case <-inbox.Ready:
		case <-ctx.Done():
		}
		events, _ := inbox.Take()
		f.replica.accept(f, events, true)
	}
	if cause := context.Cause(ctx); !errors.Is(cause, context.Canceled) {
		f.update(func() { f.down = cause })
	}
}

func (f *follower) startRound(everything bool) (version int, needs, tasks []need, began time.Time) {
	r := f.replica
	r.mu.Lock()
	defer r.mu.Unlock()
	select {
	case <-f.wake: // this round deals with it
	default:
	}
	tasks, f.tasks, f.resting = f.tasks, nil, false
	f.fetching = f.down == nil && (f.fetching || everything)
	return r.version, r.needs, tasks, time.Now()
}

// endRound returns when everything is next to be compared.
func (f *follower) endRound(version int, gaps []moot.Gap, everything bool, began time.Time) (next time.Time) {
	r := f.replica
	f.update(func() {
		f.caughtUp, f.gaps, f.down, f.fetching = version, gaps, nil, version != r.version
		if f.slowed, f.retries = nil, f.retries+1; gaps == nil {
			f.retries = 0
		}
		if everything && f.recent == nil {
			f.comparedAt = began
		}
		f.noted, f.recent, next = false, nil, f.comparedAt.Add(r.cfg.interval)
		// However long a comparison takes, there is a rest before the next.
		if rest := time.Now().Add(min(r.cfg.interval, time.Since(began))); everything && rest.After(next) {
			next = rest
		}
		f.overflowed = f.overflowed && (!everything || r.events.main.size.exceeds(r.cfg.limit, 1))
	})
	return next
}

// unlessCovered returns the tasks that fetching all the needs does not make
// needless: after a restart, those for a new member's old posts.
func (f *follower) unlessCovered(tasks, needs []need) []need {
	if f.recent == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(tasks), func(n need) bool { return !n.whole && (!n.feed || added(needs, []need{n}) == nil) })
}

// stillNeeded drops the tasks of a sort that the loader no longer asks for.
func stillNeeded(tasks, needs []need) []need {
	if tasks == nil {
		return nil
	}
	var asked []nostr.Filter
	for _, n := range needs {
		asked = append(asked, n.filter)
	}
	return slices.DeleteFunc(tasks, func(n need) bool { return !overlaps(n.filter, asked) })
}

// overlaps reports whether some event could match f and one of the others.
func overlaps(f nostr.Filter, others nostr.Filters) bool {
	return slices.ContainsFunc(others, func(other nostr.Filter) bool {
		return !slices.ContainsFunc(match.Lists(f), func(l match.List) bool {
			theirs := input.Set(l.Values(other)...)
			return len(theirs) > 0 && !slices.ContainsFunc(l.Values(f), func(value string) bool { return theirs[value] })
		})
	})
}
