package relays

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Verdict is what one relay made of an event.
type Verdict struct {
	Relay   string
	Outcome Outcome
	Message string // the relay's own words, if any; untrusted text
	Err     error  // nil if it was accepted
}

// An Outcome is the gist of a [Verdict].
type Outcome string

// The outcomes of publishing.
const (
	Accepted    Outcome = "accepted"    // the relay said so
	Refused     Outcome = "refused"     // the relay said so
	Unconfirmed Outcome = "unconfirmed" // no answer came in time: it may be stored
	Unreached   Outcome = "unreached"   // never sent
)

// Publish sends a signed event to every relay, and returns their verdicts in
// the order of the URLs. It returns an error if none accepted it. A relay that
// limits the rate is tried again until ctx's deadline, or without one for the timeout.
//
// Once one has accepted, the others have about three more seconds. Past those a
// verdict is [Unconfirmed], and the client goes on sending for two timeouts, or until
// the client from [New] is closed. A relay that has lately timed out is given up sooner.
func (c *Client) Publish(ctx context.Context, ev *nostr.Event) ([]Verdict, error) {
	if err := moot.Verify(ev); err != nil {
		return nil, fmt.Errorf("not published: %w", err)
	}
	if c.relays == nil {
		return nil, errNoRelays
	}
	ctx, release := c.bind(ctx)
	defer release()
	ev = wire.Clone(ev) // which may be sent after the call
	verdicts := make([]Verdict, len(c.relays))
	accepted, accept := context.WithCancel(context.Background())
	defer accept()
	c.each(func(i int, r *relay) {
		if verdicts[i] = r.publishBeside(ctx, ev, accepted.Done()); verdicts[i].Outcome == Accepted {
			accept()
		}
	})

	var errs []error
	for _, v := range verdicts {
		if v.Outcome == Accepted {
			return verdicts, nil
		}
		errs = append(errs, &RelayError{v.Relay, v.Err})
	}
	return verdicts, fmt.Errorf("no relay accepted the event: %w", errors.Join(errs...))
}

// publishBeside is publish that does not keep its caller long once another relay has accepted.
func (r *relay) publishBeside(ctx context.Context, ev *nostr.Event, accepted <-chan struct{}) Verdict {
	sending, stop := context.WithCancelCause(context.WithoutCancel(ctx))
	q, result := &request{event: ev}, make(chan Verdict, 1)
	_, q.hasDeadline = ctx.Deadline()
	if err := context.Cause(ctx); err != nil {
		stop(err)
	}
	go func() {
		defer stop(nil)
		defer context.AfterFunc(r.life, func() { stop(ErrClosed) })()
		result <- r.publish(sending, q)
	}()
	var enough <-chan time.Time
	for silent := r.silent.Load(); ; {
		select {
		case v := <-result:
			return v
		case <-ctx.Done():
			stop(context.Cause(ctx))
			return <-result
		case <-accepted:
			if accepted, enough = nil, time.After(r.patience(3*time.Second)); silent {
				enough = time.After(r.patience(250 * time.Millisecond))
			}
		case <-enough:
			if silent {
				stop(ErrTimeout)
				return <-result
			}
			time.AfterFunc(2*r.cfg.timeout, func() { stop(ErrTimeout) })
			return Verdict{Relay: r.url, Outcome: Unconfirmed, Err: ErrTimeout}
		}
	}
}

func (r *relay) publish(ctx context.Context, q *request) Verdict {
	v := Verdict{Relay: r.url, Outcome: Unreached}
	last, err := r.do(ctx, q)
	_, refused := errors.AsType[*RefusedError](err)
	switch {
	case err == nil:
		v.Outcome = Accepted
	case last == nil:
	case refused:
		v.Outcome = Refused
	default:
		v.Outcome = Unconfirmed
	}
	if err == nil || refused {
		r.silent.Store(false)
	}
	if last != nil {
		v.Message = last.end.message
	}
	v.Err = err
	return v
}
