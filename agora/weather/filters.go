package weather

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/query"
)

// StationFilters asks for the descriptions of the stations with the keys.
func StationFilters(stations ...string) nostr.Filters {
	return query.Kinds(KindStation).Authors(stations...).Filters()
}

// ReadingFilters asks for the stations' readings since a time.
func ReadingFilters(since nostr.Timestamp, stations ...string) nostr.Filters {
	return query.Kinds(KindReading).Authors(stations...).Since(since).Filters()
}
