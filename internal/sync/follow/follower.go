package follow

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/wait"
)

// A Sink is where a follower puts events. Its functions may wait, and be called concurrently.
type Sink struct {
	// Keep gets unverified events, perhaps more than once, and returns how many are valid.
	Keep func(events []*nostr.Event, live bool) int
	// Changed is signalled when the status may have.
	Changed chan<- struct{}

	// The rest are optional.
	Lost func(error) // told of events that cannot be fetched again
	// Interval is how often everything is fetched or compared again.
	Interval time.Duration
	// Holds returns the sink's events, to compare with the relay's.
	Holds func(nostr.Filter) []*nostr.Event
	// Asking is called before the relay is asked. What it returns is then told
	// which of a filter's events the relay lacked, and reports whether the sink held any of those before.
	Asking func() func(f nostr.Filter, lacks func(id string) bool) bool
}

// A Follower is one view's or subscription's use of an engine.
type Follower struct {
	link    *link
	sink    Sink
	inbox   *inbox
	wake    chan struct{}
	running sync.WaitGroup

	// These are under the engine's lock.
	accounts              map[string]*account // by shape
	comparedAt, compareAt time.Time
	progressAt            time.Time // when it last got a page, or began to wait for one
	overflowed            bool      // the inbox has had no room for a live event
	unsure                bool      // the relay has not said whether it has any deletion
	unsureRest            rest
	forgets               bool
	stopped               error
}

// Join returns a new follower, whose Run must be called.
func (e *Engine) Join(sink Sink) *Follower {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.link == nil {
		e.link = e.startLink()
	}
	f := &Follower{link: e.link, sink: sink, inbox: newInbox(e.pager.Budget), wake: make(chan struct{}, 1), accounts: map[string]*account{}}
	f.startInterval()
	e.link.followers++
	e.link.rest.until = wait.Sooner(e.link.rest.until, time.Now()) // the user is asking
	wait.Signal(e.link.wake)
	return f
}

func (f *Follower) startInterval() {
	const never = 100 * 365 * 24 * time.Hour
	f.comparedAt = time.Now()
	f.compareAt = f.comparedAt.Add(min(cmp.Or(f.sink.Interval, never), never))
}

// Name returns the relay's URL.
func (f *Follower) Name() string { return f.link.String() }

// Run follows the relay until ctx ends.
func (f *Follower) Run(ctx context.Context) {
	ctx = context.WithValue(ctx, unattended{}, true)
	f.running.Go(func() { wait.Repeat(ctx, f.inbox.ready, f.receive) })
	wait.Repeat(ctx, f.wake, func() time.Time { return f.catchUp(ctx) })
	f.running.Wait()

	l, last := f.link, false
	l.locked(func() {
		f.stopped = context.Cause(ctx)
		f.leave(nil)
		if l.followers--; l.followers == 0 {
			l.link, last = nil, true
		}
	})
	if f.notify(); last {
		l.stop()
		l.running.Wait()
	}
}

func (f *Follower) receive() time.Time {
	var overflowed bool
	f.link.locked(func() { overflowed = f.overflowed })
	events, err := f.inbox.take()
	if err != nil && f.sink.Lost != nil {
		f.sink.Lost(err)
	}
	if events != nil {
		f.sink.Keep(events, true)
	}
	if overflowed { // now that there is room, what did not fit is fetched
		f.link.locked(func() {
			f.overflowed = false
			for _, a := range f.accounts {
				a.interrupt()
			}
		})
	}
	return distant()
}

func (f *Follower) notify() {
	wait.Signal(f.wake)
	wait.Signal(f.sink.Changed)
}

// Want replaces what the follower wants.
func (f *Follower) Want(wants []Want) {
	byShape := map[string][]Want{}
	for _, w := range wants {
		if shape := match.Shape(w.Filter); !match.Nothing(w.Filter) {
			byShape[shape] = append(byShape[shape], w)
		}
	}
	f.link.mu.Lock()
	defer f.link.mu.Unlock()
	if f.stopped != nil {
		return
	}
	f.leave(byShape)
	for shape, wants := range byShape {
		if a := f.account(shape); !reflect.DeepEqual(a.wants, wants) {
			a.want(wants)
		}
	}
}

// leave closes the accounts of all shapes but those.
func (f *Follower) leave(kept map[string][]Want) {
	for shape, a := range f.accounts {
		if kept[shape] != nil {
			continue
		}
		delete(f.accounts, shape)
		if a.topic.leave(a); len(a.topic.accounts) == 0 {
			a.topic.stop()
			delete(f.link.topics, shape)
		}
	}
}

func (f *Follower) account(shape string) *account {
	if f.link.topics[shape] == nil {
		t := &topic{accounts: map[*account]bool{}}
		t.ctx, t.stop = context.WithCancel(f.link.ctx)
		f.link.topics[shape] = t
	}
	if f.accounts[shape] == nil {
		a := &account{follower: f, topic: f.link.topics[shape], matches: match.Any(nil)}
		f.accounts[shape], a.topic.accounts[a] = a, true
	}
	return f.accounts[shape]
}

// Resume says that the sink got all of w's events before a date in an earlier run,
// and when that last compared everything. It comes before the first Want.
func (f *Follower) Resume(w Want, before nostr.Timestamp, comparedAt time.Time) {
	f.link.locked(func() {
		if f.stopped == nil {
			f.comparedAt = wait.Sooner(f.comparedAt, comparedAt)
			f.account(match.Shape(w.Filter)).assume(match.Without(nostr.Filters{w.exact()}, nostr.Filter{Since: &before}), comparedAt.Add(f.sink.Interval))
		}
	})
}

// TurnAway says that the sink had no room for events. They are fetched again later,
// and err is a gap until then.
func (f *Follower) TurnAway(events []*nostr.Event, err error) {
	f.link.locked(func() {
		for _, a := range f.accounts {
			a.turnAway(events, err)
		}
	})
}

// Forget says that the sink may have let go of a filter's events, which it wants again.
func (f *Follower) Forget(filter nostr.Filter) {
	f.link.locked(func() {
		for _, a := range f.accounts {
			a.forget(filter)
		}
	})
}

// Recheck compares all but the feeds now. The status is busy until that is done.
func (f *Follower) Recheck() {
	f.link.locked(func() {
		for _, a := range f.accounts {
			a.recheck = slices.ContainsFunc(a.wants, func(w Want) bool { return !w.Feed })
		}
	})
	f.notify()
}

// CompareBy brings the next comparison forward.
func (f *Follower) CompareBy(t time.Time) {
	f.link.locked(func() { f.compareAt = wait.Sooner(f.compareAt, t) })
	wait.Signal(f.wake)
}

// ForgetStrangers says that the sink has let go of events by others than a want's
// Authors. Whoever joins those from now on is asked for by name.
func (f *Follower) ForgetStrangers() {
	f.link.locked(func() {
		for _, a := range f.accounts {
			wants := a.wants
			a.assumed = within(a.assumed, wants, false)
			a.revise(func(fetched nostr.Filters) nostr.Filters { return within(fetched, wants, false) })
		}
	})
}

// A Status is how far a follower has got. It has everything if there is no gap and nothing is pending.
type Status struct {
	Down     error      // why the relay cannot be reached; nothing else is then set
	Gaps     []moot.Gap // what the relay has refused, or what did not fit
	Refusing bool       // some of those are refusals
	Refused  bool       // it has refused every subscription
	Served   bool       // it has answered some shape in full

	FailedSince time.Time // when the latest gap began
	Pending     bool      // more is on its way
	Slowed      error     // the rate limit for which that waits
	ProgressAt  time.Time // when the last of it came, or the wait began

	Busy       bool      // it is comparing, or trying to close a gap
	ComparedAt time.Time // when everything last was
	Forgets    bool      // the relay lacks events and has no deletion, so it may apply those and keep no record
}

// Status returns the follower's status.
func (f *Follower) Status() Status {
	f.link.mu.Lock()
	defer f.link.mu.Unlock()
	s := f.status()
	if s.Down == nil && !s.Pending { // the caller may now say that it has all, so no history is still coming in
		for _, a := range f.accounts {
			a.read = 0
		}
	}
	return s
}

func (f *Follower) status() Status {
	if f.stopped != nil {
		return Status{Down: f.stopped}
	}
	s := Status{Pending: f.overflowed, Refused: len(f.accounts) > 0, ComparedAt: f.comparedAt, Forgets: f.forgets}
	for _, shape := range slices.Sorted(maps.Keys(f.accounts)) {
		a, before := f.accounts[shape], len(s.Gaps)
		if outage, ok := errors.AsType[page.Outage](a.refusal); ok {
			f.progressAt = time.Time{}
			return Status{Down: outage.Unwrap()}
		}
		if s.Busy = s.Busy || a.recheck || a.round != nil && (a.round.compares || a.round.retries != nil); a.unheard != nil {
			s.Slowed = cmp.Or(s.Slowed, a.topic.slowed)
		}
		if a.refusal != nil {
			s.Gaps = append(s.Gaps, moot.Gap{Relay: f.Name(), Filter: a.unheard[0], Err: a.refusal})
		}
		gaps := a.gaps
		if a.round != nil && a.round.retries != nil && a.todo != nil && !a.round.interrupted {
			gaps = a.round.retries
		} else if a.unheard != nil && a.refusal == nil || a.ready() != nil {
			s.Pending = true
		}
		for _, g := range gaps {
			s.Gaps = append(s.Gaps, g.Gap)
		}
		if len(s.Gaps) > before && a.failedSince.After(s.FailedSince) {
			s.FailedSince = a.failedSince
		}
		s.Refused = s.Refused && a.refusal != nil && match.Subtract(a.live, a.unheard...) == nil
		s.Refusing = s.Refusing || slices.ContainsFunc(gaps, isRefusal)
		s.Served = s.Served || !slices.ContainsFunc(gaps, isRefusal)
	}
	if !s.Pending {
		f.progressAt = time.Time{}
	} else if f.progressAt.IsZero() {
		f.progressAt = time.Now()
	}
	s.ProgressAt = f.progressAt
	return s
}
