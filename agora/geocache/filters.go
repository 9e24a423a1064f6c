package geocache

import (
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/query"
)

// OwnerFilters asks for the owners' listings.
func OwnerFilters(owners ...string) nostr.Filters {
	return query.Kinds(KindListing, KindOldListing).Authors(owners...).Filters()
}

// AreaFilters asks for the listings within geohashes of 3 to 9 characters.
func AreaFilters(geohashes ...string) nostr.Filters {
	areas := make([]string, len(geohashes))
	for i, hash := range geohashes {
		areas[i] = strings.ToLower(hash)
	}
	return query.Kinds(KindListing, KindOldListing).Tag("g", areas...).Filters()
}

// LogFilters asks for the found logs and comment logs of the caches, under both
// kinds of address.
func LogFilters(caches ...moot.Address) nostr.Filters {
	addresses := bothKinds(caches...)
	return slices.Concat(
		query.Kinds(KindFoundLog, moot.KindComment).Refs("a", addresses...).Filters(),
		query.Kinds(moot.KindComment).Refs("A", addresses...).Filters())
}

// ListFilters asks for the authors' lists of caches.
func ListFilters(authors ...string) nostr.Filters {
	return query.Kinds(KindList).Authors(authors...).Filters()
}
