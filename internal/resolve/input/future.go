package input

import (
	"math"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// Content that is dated in the future waits until its time, or it would top every
// list until then. What takes something away, and what says who may do what,
// applies whatever its date, so those events do not go through here.

// IsFuture reports whether a date is further ahead of now than clocks differ.
func IsFuture(at, now nostr.Timestamp) bool {
	return at > now && uint64(at-now) > uint64(moot.MaxClockSkew/time.Second)
}

// IsFuture reports whether ev must wait until its time.
func (in *Events) IsFuture(ev *nostr.Event) bool { return IsFuture(ev.CreatedAt, in.Now()) }

// Due returns the selected content whose time has come, and rejects the rest. A
// version that waits has still replaced the older ones, as it has on a relay.
func (in *Events) Due(content []*nostr.Event) []*nostr.Event {
	return slices.DeleteFunc(content, func(ev *nostr.Event) bool {
		if in.IsFuture(ev) {
			in.Reject(ev, moot.ReasonFuture, nil)
		}
		return in.IsFuture(ev)
	})
}

// NextChange returns the first time after now at which ev becomes due or expires,
// or the greatest time if there is none.
func NextChange(ev *nostr.Event, now nostr.Timestamp) nostr.Timestamp {
	next := nostr.Timestamp(math.MaxInt64)
	if IsFuture(ev.CreatedAt, now) {
		next = ev.CreatedAt - nostr.Timestamp(moot.MaxClockSkew/time.Second)
	}
	if value := wire.Value(ev.Tags, "expiration"); value != "" {
		if at, err := wire.ParseTime(value); err == nil && at > now {
			next = min(next, at)
		}
	}
	return next
}
