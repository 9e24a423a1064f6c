package relays

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/page"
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
	Unconfirmed Outcome = "unconfirmed" // sent, but no answer came: it may be stored
	Unreached   Outcome = "unreached"   // never sent
)

// Publish sends a signed event to every relay, and returns their verdicts in
// the order of the URLs. It returns an error if none accepted it. A relay that
// limits the rate is tried again until ctx's deadline, or without one for the timeout.
// One that has lately timed out is not waited for long once another has accepted.
func (c *Client) Publish(ctx context.Context, ev *nostr.Event) ([]Verdict, error) {
	if err := moot.Verify(ev); err != nil {
		return nil, fmt.Errorf("not published: %w", err)
	}
	if c.relays == nil {
		return nil, errNoRelays
	}
	ctx, release := c.bind(ctx)
	defer release()
	verdicts := make([]Verdict, len(c.relays))
	accepted, accept := context.WithCancel(context.Background())
	defer accept()
	c.each(func(i int, r *relay) {
		ctx, giveUp := context.WithCancelCause(ctx)
		defer giveUp(nil)
		if r.silent.Load() {
			defer context.AfterFunc(accepted, func() {
				_ = page.Sleep(ctx, r.patience(250*time.Millisecond))
				giveUp(ErrTimeout)
			})()
		}
		if verdicts[i] = r.publish(ctx, ev); verdicts[i].Outcome == Accepted {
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

func (r *relay) publish(ctx context.Context, ev *nostr.Event) Verdict {
	v := Verdict{Relay: r.url, Outcome: Unreached}
	last, err := r.do(ctx, &request{event: ev})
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
