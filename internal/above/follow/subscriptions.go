package follow

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/match"
)

// A topic is the subscriptions for one shape of filter, and the accounts that they serve.
type topic struct {
	accounts map[*account]bool
	open     []*subscription
	fewest   int // how many there were when all were last made anew
}

type subscription struct {
	filter nostr.Filter
	close  context.CancelFunc
}

// A change opens subscriptions for the accounts, and then closes those that they replace.
type change struct {
	*topic
	filter   nostr.Filter
	accounts []*account
	replaces []*subscription
	anew     bool
}

// subscribe opens what some account does not hear.
func (l *link) subscribe(ctx context.Context) (next time.Time) {
	var changes []change
	l.locked(func() { changes, next = l.planChanges() })
	if changes == nil {
		return next
	}
	page.Each(changes, l.pager.Workers, func(c change) { l.apply(ctx, c) })
	l.locked(func() { l.slowed = nil })
	return time.Now()
}

func (l *link) planChanges() (changes []change, next time.Time) {
	if next = distant(); time.Now().Before(l.rest.until) {
		return nil, l.rest.until
	}
	for _, shape := range slices.Sorted(maps.Keys(l.topics)) {
		t := l.topics[shape]
		if len(t.accounts) == 0 {
			t.close(t.open...) // which may have opened after the last account left
			delete(l.topics, shape)
		} else if c := l.planChange(t, &next); c.accounts != nil {
			changes = append(changes, c)
		}
	}
	if changes == nil {
		l.recover() // what failed is no longer wanted
	}
	return changes, next
}

func (l *link) planChange(t *topic, next *time.Time) change {
	c := change{topic: t}
	for a := range t.accounts {
		if a.unheard != nil && (a.refusal == nil || a.listenRest.isOver(next)) {
			c.accounts = append(c.accounts, a)
		}
	}
	if c.accounts == nil {
		return c
	}
	var filters nostr.Filters
	for _, a := range c.accounts {
		filters = append(filters, a.unheard...)
	}
	switch n := len(t.open); {
	case n > 2*t.fewest+4: // they have piled up, and may hold values that nobody wants any more
		for a := range t.accounts {
			filters = append(filters, a.live...)
		}
		c.replaces, c.anew = slices.Clone(t.open), true
	case n > 0:
		if last := t.open[n-1]; match.Shape(last.filter) == match.Shape(filters[0]) && l.pager.Fits(match.Unite(append(filters, last.filter))) {
			filters, c.replaces = append(filters, last.filter), []*subscription{last}
		}
	}
	c.filter = match.Unite(filters)
	return c
}

func (l *link) apply(ctx context.Context, c change) {
	session := l.pager.Start()
	gaps := session.Send(ctx, c.filter, func(ctx context.Context, part nostr.Filter) error { return l.open(ctx, c.topic, part) })
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := session.Down(); err != nil {
		l.lose(err)
		return
	}
	if gaps == nil {
		if c.close(c.replaces...); c.anew || c.fewest == 0 {
			c.fewest = len(c.open)
		}
		return
	}
	l.recover()
	for _, a := range c.accounts {
		if a.unheard != nil {
			a.refuse(gaps[0].Err)
		}
	}
}

func (l *link) open(ctx context.Context, t *topic, filter nostr.Filter) error {
	s := &subscription{filter: filter}
	ctx, s.close = context.WithCancel(ctx)
	err := l.listen(ctx, filter, Listener{
		Event: func(ev *nostr.Event) {
			l.locked(func() {
				for a := range t.accounts {
					a.deliver(ev)
				}
			})
		},
		Early: func(events []*nostr.Event) { l.locked(func() { t.deliverEarly(events) }) },
		Delayed: func(err error) {
			l.locked(func() {
				l.slowed = err
				l.notifyAll()
			})
		},
		Ended: func(err error) {
			l.locked(func() {
				if ctx.Err() == nil {
					l.end(t, s, err)
				}
			})
		},
	})
	l.mu.Lock()
	defer l.mu.Unlock()
	if err != nil || ctx.Err() != nil { // it may have ended as soon as it began
		s.close()
		return err
	}
	l.recover()
	t.open = append(t.open, s)
	for a := range t.accounts {
		if a.unheard != nil {
			a.hear(match.Subtract(a.unheard, filter))
		}
	}
	return nil
}

func (a *account) deliver(ev *nostr.Event) {
	if a.matches(ev) && !a.follower.inbox.put(ev) {
		a.follower.overflowed = true
	}
}

// deliverEarly is for the accounts that will not fetch those events.
func (t *topic) deliverEarly(events []*nostr.Event) {
	for a := range t.accounts {
		if a.unheard != nil && !slices.ContainsFunc(a.wants, func(w Want) bool { return !w.Held }) {
			for _, ev := range events {
				a.deliver(ev)
			}
		}
	}
}

// leave takes an account out, and closes the subscriptions that only it needed.
func (t *topic) leave(a *account) {
	delete(t.accounts, a)
	t.close(slices.DeleteFunc(slices.Clone(t.open), func(s *subscription) bool {
		for other := range t.accounts {
			if other.live != nil && match.Overlap(other.live[0], s.filter) {
				return true
			}
		}
		return false
	})...)
}

// end deals with a subscription that the relay or the connection has ended.
func (l *link) end(t *topic, s *subscription, err error) {
	t.close(s)
	page.Signal(l.wake)
	if outage, ok := errors.AsType[page.Outage](err); ok && !errors.Is(err, ErrRenew) {
		l.lose(outage.Unwrap())
	} else if errors.Is(err, ErrRenew) {
		l.rest.start(longestLinkRest)
	} else {
		for a := range t.accounts {
			if a.unheard != nil {
				a.refuse(err)
			}
		}
	}
}

// close closes subscriptions, and interrupts the accounts that still needed them.
func (t *topic) close(closed ...*subscription) {
	if len(closed) == 0 {
		return
	}
	for _, s := range closed {
		s.close()
	}
	t.open = slices.DeleteFunc(slices.Clone(t.open), func(s *subscription) bool { return slices.Contains(closed, s) })
	for a := range t.accounts {
		if unheard := t.unheard(a.live); match.Subtract(unheard, a.unheard...) != nil {
			a.hear(unheard)
			a.interrupt()
		}
	}
}

func (t *topic) unheard(filters nostr.Filters) nostr.Filters {
	for _, s := range t.open {
		filters = match.Subtract(filters, s.filter)
	}
	return filters
}

// lose notes that the relay is down. What each follower could not hear of then has to be fetched.
func (l *link) lose(err error) {
	l.down = err
	l.rest.start(longestLinkRest)
	for _, t := range l.topics {
		for a := range t.accounts {
			a.deaf = a.deaf || a.unheard != nil
		}
	}
	l.notifyAll()
}

func (l *link) recover() {
	if l.down != nil {
		l.down = nil
		l.notifyAll()
	}
}
