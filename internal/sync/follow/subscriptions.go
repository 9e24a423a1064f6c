package follow

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/wait"
)

// A subscription that has been replaced stays open for a moment, since an event
// may be on its way there that the new one came too late for. Only so many of a topic do.
const (
	linger        = 250 * time.Millisecond
	mostLingering = 2
)

// A topic is the subscriptions for one shape of filter, and the accounts that they serve.
type topic struct {
	ctx       context.Context // which ends with the last account
	stop      context.CancelFunc
	accounts  map[*account]bool
	open      []*subscription
	fewest    int   // how many there were when all were last made anew
	lingering int   // changes whose replaced subscriptions are yet to close
	changing  bool  // one change at a time
	slowed    error // the rate limit for which that waits
}

type subscription struct {
	filter nostr.Filter
	ctx    context.Context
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

// subscribe opens what some account does not hear. No topic waits for another.
func (l *link) subscribe() time.Time {
	l.mu.Lock()
	defer l.mu.Unlock()
	next := distant()
	for _, t := range l.topics {
		if t.changing || t.lingering >= mostLingering {
			continue
		}
		if c := l.planChange(t, &next); c.accounts != nil {
			t.changing = true
			l.running.Go(func() { l.apply(c) })
		}
	}
	return next
}

func (l *link) planChange(t *topic, next *time.Time) change {
	c := change{topic: t}
	var filters nostr.Filters
	var suspect *account
	for a := range t.accounts {
		switch {
		case a.unheard == nil, a.isCutOff() && !l.rest.isOver(next), !a.isCutOff() && !a.listenRest.isOver(next):
		case a.alone:
			suspect = a
		default:
			c.accounts, filters = append(c.accounts, a), append(filters, a.unheard...)
		}
	}
	switch n := len(t.open); {
	case c.accounts == nil && suspect == nil:
		return c
	case n > 2*t.fewest+4: // they have piled up, and may hold values that nobody wants any more
		if c.accounts == nil {
			c.accounts = []*account{}
		}
		for a := range t.accounts {
			filters = append(filters, match.Without(a.live, a.unheard...)...)
		}
		c.replaces, c.anew = slices.Clone(t.open), true
		if filters == nil {
			t.close(c.replaces...)
			return l.planChange(t, next)
		}
	case c.accounts == nil:
		c.accounts, filters = []*account{suspect}, suspect.unheard
	case n > 0:
		if last := t.open[n-1]; match.Shape(last.filter) == match.Shape(filters[0]) && l.pager.Fits(match.Unite(append(filters, last.filter))) {
			filters, c.replaces = append(filters, last.filter), []*subscription{last}
		}
	}
	c.filter = match.Unite(filters)
	return c
}

func (l *link) apply(c change) {
	var before []*subscription
	l.locked(func() { before = c.open })
	session := l.pager.Start()
	gaps := session.Send(c.ctx, c.filter, func(ctx context.Context, part nostr.Filter) error { return l.open(ctx, c.topic, part) })
	l.mu.Lock()
	defer l.mu.Unlock()
	c.changing, c.slowed = false, nil
	wait.Signal(l.wake)
	shared := len(c.accounts) != 1 || c.replaces != nil
	if gaps == nil {
		l.retire(c.topic, c.replaces)
	} else if shared {
		c.close(slices.DeleteFunc(slices.Clone(c.open), func(s *subscription) bool { return slices.Contains(before, s) })...)
	}
	if c.anew || c.fewest == 0 {
		c.fewest = len(c.open)
	}
	if gaps == nil {
		return
	}
	for _, a := range c.accounts {
		switch err := session.Down(); {
		case a.unheard == nil:
		case err != nil:
			a.refuse(page.Down(err))
		case shared:
			a.alone = true // another's value may be what the relay refuses
		default:
			a.alone = true
			a.refuse(gaps[0].Err)
		}
	}
}

func (l *link) retire(t *topic, replaced []*subscription) {
	if len(replaced) == 0 {
		return
	}
	t.remove(replaced)
	t.lingering++
	l.running.Go(func() {
		_ = wait.Sleep(t.ctx, linger)
		l.locked(func() {
			t.lingering--
			t.close(replaced...)
		})
		wait.Signal(l.wake)
	})
}

func (l *link) open(ctx context.Context, t *topic, filter nostr.Filter) error {
	s := &subscription{filter: filter}
	s.ctx, s.close = context.WithCancel(ctx)
	err := l.listen(s.ctx, filter, Listener{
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
				t.slowed = err
				for a := range t.accounts {
					a.follower.notify()
				}
			})
		},
		Ended: func(err error) { l.locked(func() { t.end(s, err) }) },
	})
	l.mu.Lock()
	defer l.mu.Unlock()
	if err != nil || s.ctx.Err() != nil { // it may have ended as soon as it began
		s.close()
		return err
	}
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

// deliverEarly leaves out the accounts with a limit, since some relays take a limit of zero for none.
func (t *topic) deliverEarly(events []*nostr.Event) {
	for a := range t.accounts {
		if a.unheard != nil && !slices.ContainsFunc(a.wants, func(w Want) bool { return w.Once && w.Filter.Limit > 0 }) {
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
			if other.needs(s) {
				return true
			}
		}
		return false
	})...)
}

// end deals with a subscription that the relay or the connection has ended. It may
// have been dead for a while, so it is a break even where a newer one has taken over.
func (t *topic) end(s *subscription, err error) {
	wasClosed := s.ctx.Err() != nil
	t.close(s)
	for a := range t.accounts {
		if !a.needs(s) {
			continue
		}
		switch a.interrupt(); {
		case a.unheard == nil || wasClosed:
		case errors.Is(err, ErrRenew):
			a.listenRest.start(longestLinkRest)
		default:
			a.refuse(err)
		}
	}
}

func (a *account) needs(s *subscription) bool {
	return a.live != nil && match.Overlap(a.live[0], s.filter)
}

func (t *topic) close(closed ...*subscription) {
	for _, s := range closed {
		s.close()
	}
	t.remove(closed)
}

// remove stops counting on subscriptions, and interrupts the accounts that still needed them.
func (t *topic) remove(gone []*subscription) {
	before := len(t.open)
	t.open = slices.DeleteFunc(slices.Clone(t.open), func(s *subscription) bool { return slices.Contains(gone, s) })
	if len(t.open) == before {
		return
	}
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
