package colormoment

import (
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/query"
)

// Filters asks for the authors' moments.
func Filters(authors ...string) nostr.Filters {
	return query.Kinds(KindMoment).Authors(authors...).Filters()
}

// ColorFilters asks for moments with any of the colours, in upper or lower
// case, which relays tell apart.
func ColorFilters(colors ...Color) nostr.Filters {
	var values []string
	for _, c := range colors {
		values = append(values, string(c), strings.ToUpper(string(c)), strings.ToLower(string(c)))
	}
	return query.Kinds(KindMoment).Tag("c", values...).Filters()
}
