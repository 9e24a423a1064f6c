// Package wait has the ways in which the module's goroutines wait. All of them
// let the fake clock of testing/synctest go on.
package wait

import (
	"context"
	"math/rand/v2"
	"slices"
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

// Repeat calls step at once, and again when woken or at the time that it returns, until ctx ends.
func Repeat(ctx context.Context, wake <-chan struct{}, step func() time.Time) {
	for ctx.Err() == nil {
		next := time.NewTimer(time.Until(step()))
		select {
		case <-wake:
		case <-next.C:
		case <-ctx.Done():
		}
		next.Stop()
	}
}

// Sooner returns the earliest of the times.
func Sooner(times ...time.Time) time.Time { return slices.MinFunc(times, time.Time.Compare) }

// A Lock is a mutex that may be held for long. Make one with room for one value.
type Lock chan struct{}

// Lock takes the lock.
func (l Lock) Lock() { l <- struct{}{} }

// Try takes the lock, unless ctx ends first.
func (l Lock) Try(ctx context.Context) error {
	select {
	case l <- struct{}{}:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// Unlock releases the lock.
func (l Lock) Unlock() { <-l }
