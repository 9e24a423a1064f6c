package profile

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/query"
)

// Filters asks for the keys' profiles and relay lists.
func Filters(keys ...string) nostr.Filters {
	return query.Kinds(KindProfile, KindRelayList).Authors(keys...).Filters()
}
