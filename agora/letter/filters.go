package letter

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/query"
)

// ReceivedFilters asks for the letters to the reader.
func ReceivedFilters(reader string) nostr.Filters {
	return query.Kinds(KindLetter).Tag("p", reader).Filters()
}

// SentFilters asks for the letters from the reader.
func SentFilters(reader string) nostr.Filters {
	return query.Kinds(KindLetter).Authors(reader).Filters()
}
