package moot

import (
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// A Reason says why an event does not count, or why a key may not do
// something. It is an error, for errors.Is. Spec packages add their own.
type Reason string

// The reasons that every resolver shares.
const (
	ReasonForged     Reason = "forged"     // fails [Verify]
	ReasonDuplicate  Reason = "duplicate"  // another copy is among the events
	ReasonSuperseded Reason = "superseded" // a newer version counts instead
	ReasonDeleted    Reason = "deleted"    // by its author (NIP-09)
	ReasonExpired    Reason = "expired"    // NIP-40
	ReasonUnreadable Reason = "unreadable" // breaks a rule that the answer depends on
	ReasonUnrelated  Reason = "unrelated"  // another kind, or about something else
	ReasonUntrusted  Reason = "untrusted"  // its author has no say here
)

// The reasons of resolvers that judge an event by its date.
const (
	ReasonStale  Reason = "too old"
	ReasonFuture Reason = "dated in the future"
)

func (r Reason) Error() string { return string(r) }

// A Rejection is an event that was ignored. Unless the reason is
// [ReasonForged], its id and signature hold.
type Rejection struct {
	Event  *nostr.Event
	Reason Reason
	Err    error // the details, where there are any
}

// String is one line that is safe to print.
func (r Rejection) String() string {
	s := string(r.Reason)
	if r.Event != nil {
		s = fmt.Sprintf("kind %d event %s: %s", r.Event.Kind, wire.Quote(r.Event.ID), s)
	}
	if r.Err != nil {
		s += ": " + r.Err.Error()
	}
	return s
}
