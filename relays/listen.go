package relays

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/follow"
	"github.com/nostrmoot/moot/internal/wire"
)

// listen opens one of the engine's subscriptions.
func (r *relay) listen(ctx context.Context, f nostr.Filter, l follow.Listener) error {
	// Unlike a since, a limit of zero lets through a new event with an old date.
	f.Limit, f.LimitZero = 0, true
	own, err := r.do(ctx, &request{filter: f, standing: true, listener: l})
	if err != nil {
		return forPager(err)
	}
	// With a limit of one, only what is not stored is surely new.
	l.Early(slices.DeleteFunc(own.events, func(ev *nostr.Event) bool {
		return ev == nil || own.filter.Limit > 0 && !nostr.IsEphemeralKind(ev.Kind)
	}))
	r.locked(func() { own.conn.listening++ })
	c := own.conn
	context.AfterFunc(ctx, func() {
		r.locked(func() { c.listening-- })
		c.mu.Lock()
		c.unproven = append(c.unproven, l)
		c.mu.Unlock()
		own.unsubscribe()
	})
	// The connection may have ended just as it answered.
	if cause := context.Cause(c.ctx); cause != nil {
		l.Ended(page.Down(cause))
	}
	return nil
}

func (own *call) unsubscribe() {
	own.closed.Do(func() {
		own.conn.forget(own)
		own.conn.release()
	})
}

// continueSubscription handles a frame that comes after the call's answer.
func (own *call) continueSubscription(f frame, garbled error) {
	switch {
	case !own.standing || own.err != nil:
	case garbled != nil:
		own.listener.Ended(garbled) // subscribing again fetches what it held
	case f.id != own.id:
	case f.label == "EVENT":
		own.listener.Event(f.event)
	case f.label == "CLOSED":
		// Not a refusal: the next request will be told again if it is one.
		own.end.label = f.label
		if errors.Is(&RefusedError{f.message}, ErrLoginRequired) {
			own.conn.relay.demandsLogin.Store(true)
		}
		own.listener.Ended(errors.New("ended the subscription: " + wire.Quote(f.message)))
	}
}

// doubtSubscriptions deals with strfry, which confirms one subscription too many and
// only then refuses it, in a notice that does not say which. It needs the connection's lock.
func (c *conn) doubtSubscriptions(notice string) {
	r := c.relay
	recent := slices.ContainsFunc(c.calls, func(own *call) bool { return own.standing && own.isDone && time.Since(own.sentAt) < r.cfg.timeout })
	if recent && crowdWords.MatchString(notice) && faultWords.MatchString(notice) && (c.isIdle() || strings.Contains(notice, "concurrent")) {
		r.locked(func() { r.capacity, r.crowdedAt = max(1, min(r.subscriptions(), len(c.calls))/2), time.Now() })
		c.fail(follow.ErrRenew)
	}
}

func (c *conn) endSubscriptions(cause error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, own := range c.calls {
		if own.standing && own.isDone && own.err == nil {
			own.listener.Ended(page.Down(cause))
		}
	}
	for _, l := range c.unproven {
		l.Ended(page.Down(cause))
	}
}
