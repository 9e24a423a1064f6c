package relays

import (
	"context"
	"errors"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// errResubscribe ends a subscription that only has to be made again.
var errResubscribe = errors.New("the subscription must be renewed")

// Pager implements page.Relay.
func (r *relay) Pager() *page.Pager { return r.pager }

// Listen implements page.Relay.
func (r *relay) Listen(ctx context.Context, session *page.Session, f nostr.Filter, l page.Listener) []moot.Gap {
	// Unlike a since, a limit of zero lets through a new event with an old date.
	f.Limit, f.LimitZero = 0, true
	return session.Send(ctx, f, func(ctx context.Context, part nostr.Filter) error {
		own, err := r.do(ctx, &request{filter: part, standing: true, listener: l})
		if err != nil {
			if own != nil {
				l.Stored(own.events)
			}
			return forPager(err)
		}
		l.Opened()
		context.AfterFunc(ctx, own.unsubscribe)
		// The connection may have ended just as it answered.
		if cause := context.Cause(own.conn.ctx); cause != nil {
			l.Ended(cause)
		}
		return nil
	})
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

func (c *conn) endSubscriptions(cause error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, own := range c.calls {
		if own.standing && own.isDone && own.err == nil {
			own.listener.Ended(cause)
		}
	}
}
