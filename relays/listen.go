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

// A listener hears from a subscription. Its functions are called by a
// connection's reader, so they must not wait.
type listener struct {
	opened  func()
	stored  func([]*nostr.Event) // what came before EOSE
	event   func(*nostr.Event)
	delayed func(error) // it has to wait for a rate limit
	ended   func(error)
}

// listen subscribes to new events only, until ctx ends. It returns once the relay
// has confirmed that, with a gap for each part of the filter that it did not.
func (r *relay) listen(ctx context.Context, session *page.Session, f nostr.Filter, l listener) []moot.Gap {
	// Unlike a since, a limit of zero lets through a new event with an old date.
	f.Limit, f.LimitZero = 0, true
	return session.Send(ctx, f, func(ctx context.Context, part nostr.Filter) error {
		own, err := r.do(ctx, &request{filter: part, standing: true, listener: l})
		if err != nil {
			if own != nil {
				l.stored(own.events)
			}
			return forPager(err)
		}
		l.opened()
		context.AfterFunc(ctx, own.unsubscribe)
		// The connection may have ended just as it answered.
		if cause := context.Cause(own.conn.ctx); cause != nil {
			l.ended(cause)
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
		own.listener.ended(garbled) // subscribing again fetches what it held
	case f.id != own.id:
	case f.label == "EVENT":
		own.listener.event(f.event)
	case f.label == "CLOSED":
		// Not a refusal: the next request will be told again if it is one.
		own.end.label = f.label
		if errors.Is(&RefusedError{f.message}, ErrLoginRequired) {
			own.conn.relay.demandsLogin.Store(true)
		}
		own.listener.ended(errors.New("ended the subscription: " + wire.Quote(f.message)))
	}
}

func (c *conn) endSubscriptions(cause error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, own := range c.calls {
		if own.standing && own.isDone && own.err == nil {
			own.listener.ended(cause)
		}
	}
}
