package relays

import (
	"context"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/sync/wait"
)

// A rateLimit is the pause that a relay has asked for. It holds for all the
// connections to it, since relays count by address.
type rateLimit struct {
	mu    sync.Mutex
	pause time.Duration
	hitAt time.Time
}

// hit notes that a request sent at a time was refused. Those that were already
// under way at the last refusal do not lengthen the pause.
func (l *rateLimit) hit(sent time.Time) {
	const shortest, longest = 200 * time.Millisecond, 5 * time.Second
	l.mu.Lock()
	defer l.mu.Unlock()
	if sent.After(l.hitAt) {
		l.pause, l.hitAt = min(max(2*l.pause, shortest), longest), time.Now()
	}
}

func (l *rateLimit) passed(sent time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if sent.After(l.hitAt) {
		l.pause /= 2
	}
}

func (l *rateLimit) wait(ctx context.Context) error {
	l.mu.Lock()
	left := l.pause - time.Since(l.hitAt)
	l.mu.Unlock()
	return wait.Sleep(ctx, left)
}

const (
	// Views and subscriptions may fail so many requests at once, and then one each failureCost.
	mostFailures = 40
	failureCost  = time.Second
)

// failures is the ceiling on what a failing relay is asked, however many views there
// are. Past it, no shape of filter whose last request failed is sent, and none at
// all if every request is failing.
type failures struct {
	mu      sync.Mutex
	paidAt  time.Time
	byShape map[string]error
	last    error
	inARow  int
}

// A pastError is an earlier request's error, in place of sending another.
type pastError struct{ error }

func (e pastError) Unwrap() error { return e.error }

func (f *failures) check(filter nostr.Filter) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if time.Until(f.paidAt) > mostFailures*failureCost {
		if err := f.byShape[match.Shape(filter)]; err != nil {
			return pastError{err}
		} else if f.inARow >= mostFailures {
			return pastError{f.last}
		}
	}
	return nil
}

func (f *failures) note(filter nostr.Filter, err error, again bool) {
	const mostShapes = 1000
	f.mu.Lock()
	defer f.mu.Unlock()
	if err == nil {
		if f.inARow = 0; len(f.byShape) > 0 {
			delete(f.byShape, match.Shape(filter))
		}
		return
	}
	if f.byShape == nil || len(f.byShape) >= mostShapes {
		f.byShape = map[string]error{}
	}
	if !again { // or else it may only have met a full connection
		f.byShape[match.Shape(filter)] = err
	}
	f.last, f.inARow = err, f.inARow+1
	if f.paidAt.Before(time.Now()) {
		f.paidAt = time.Now()
	}
	if f.paidAt = f.paidAt.Add(failureCost); isLinkError(err) {
		f.paidAt = f.paidAt.Add(failureCost) // for the next dial
	}
}
