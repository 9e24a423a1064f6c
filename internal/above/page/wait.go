package page

import (
	"context"
	"math/rand/v2"
	"time"
)

// Signal wakes the reader of a channel with room for one value, and never waits.
func Signal(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}

// Sleep waits for d, or until ctx ends, and returns the context's error.
func Sleep(ctx context.Context, d time.Duration) error {
	if d > 0 {
		select {
		case <-time.After(d):
		case <-ctx.Done():
		}
	}
	return context.Cause(ctx)
}

// A Backoff is a pause that doubles. The zero value starts at a tenth of a second.
type Backoff struct{ last time.Duration }

// Next returns the next pause, of at most longest. It varies, so that clients do not all return at once.
func (b *Backoff) Next(longest time.Duration) time.Duration {
	b.last = min(max(2*b.last, 100*time.Millisecond), longest)
	return b.last/2 + rand.N(b.last/2)
}
