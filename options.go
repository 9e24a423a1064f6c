package moot

import (
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/below/option"
)

// An Option adjusts a resolver, a loader, [Current] or [Sign].
type Option func(*option.Set)

// AssumeVerified skips the check of ids and signatures. Use it only for events
// that passed [Verify] earlier, such as those from your own store.
func AssumeVerified() Option {
	return func(s *option.Set) { s.Verified = true }
}

// At fixes the clock, which decides what has expired and dates what [Sign]
// signs. A number is Unix seconds. It does not hide events dated later.
func At[T time.Time | nostr.Timestamp | int64 | int](t T) Option {
	var at nostr.Timestamp
	switch t := any(t).(type) {
	case time.Time:
		at = nostr.Timestamp(t.Unix())
	case nostr.Timestamp:
		at = t
	case int64:
		at = nostr.Timestamp(t)
	case int:
		at = nostr.Timestamp(t)
	}
	return func(s *option.Set) { s.Clock = &at }
}

// After makes [Sign] date an event later than all of these. Events are dated in
// whole seconds, so without it one that redoes or replaces another within a
// second may get its id, or lose to it. An edit of a parsed model needs none.
func After(events ...*nostr.Event) Option {
	var latest nostr.Timestamp
	for _, ev := range events {
		if ev != nil {
			latest = max(latest, ev.CreatedAt)
		}
	}
	return func(s *option.Set) { s.After = max(s.After, latest) }
}
