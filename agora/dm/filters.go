package dm

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/query"
	"github.com/nostrmoot/moot/internal/wire"
)

// InboxFilters asks for the reader's messages since a time, by both protocols,
// and for the reader's deletions, which discard some. For wraps it reaches two
// days further back, since they are backdated. That also finds older messages, but
// not always their retractions: give [Resolve] moot.Since of the same time.
func InboxFilters(reader string, since nostr.Timestamp) nostr.Filters {
	legacy, earliest := query.Kinds(KindLegacyMessage).Since(since), max(since, twoDays)-twoDays
	return slices.Concat(
		query.Kinds(KindWrap, KindEphemeralWrap).Tag("p", reader).Since(earliest).Filters(),
		legacy.Tag("p", reader).Filters(),
		legacy.Authors(reader).Filters(),
		query.Kinds(moot.KindDeletion).Authors(reader).Since(earliest).Filters())
}

// discardFilters asks for the reader's deletions of the events, whatever their dates.
func discardFilters(reader string, events []*nostr.Event) nostr.Filters {
	var ids []string
	for _, ev := range events {
		if ev.Kind != moot.KindDeletion && wire.IsHex(ev.ID, 64) {
			ids = append(ids, ev.ID)
		}
	}
	return query.Kinds(moot.KindDeletion).Authors(reader).Tag("e", ids...).Filters()
}

// RouteFilters asks for the users' [InboxRelays].
func RouteFilters(users ...string) nostr.Filters {
	return query.Kinds(KindInboxRelays).Authors(users...).Filters()
}
