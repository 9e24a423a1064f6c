package civic

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// Why the resolvers of this package set an event aside, beside the root's reasons.
const (
	// ReasonRevoked is a voice that its author took back, or an attestation in [Trust.RevokedIDs].
	ReasonRevoked moot.Reason = "revoked"
	// ReasonConflict is a link of an old key that an earlier link gave to someone else.
	ReasonConflict moot.Reason = "old key is already linked"
)

// strictly makes the parser for events that count only if they are valid.
func strictly[T any](table func(*T, *wire.Table)) func(*nostr.Event) (T, error) {
	return func(ev *nostr.Event) (T, error) { return wire.ParseStrict(ev, table) }
}

func checkEntities(entities ...string) error {
	for _, entity := range entities {
		if entity == "" {
			return wire.Invalid("entity", "", "is required")
		}
	}
	return nil
}

func inSorted(keys []string, key string) bool {
	_, found := slices.BinarySearch(keys, key)
	return found
}
