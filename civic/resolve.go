package civic

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// Why an event is ignored, in addition to the reasons in package moot.
const (
	// ReasonRevoked is a voice that its author took back, or an attestation in [Trust.RevokedIDs].
	ReasonRevoked moot.Reason = "revoked"
	// ReasonConflict is a link of an old key that an earlier link gave to someone else.
	ReasonConflict moot.Reason = "old key is already linked"
)

// strictParser returns a parser that fails on any invalid event.
func strictParser[T any](table func(*T, *wire.Table)) func(*nostr.Event) (T, error) {
	return func(ev *nostr.Event) (T, error) { return wire.ParseStrict(ev, table) }
}

func inSorted(keys []string, key string) bool {
	_, found := slices.BinarySearch(keys, key)
	return found
}
