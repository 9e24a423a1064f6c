package fetch

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/wire"
)

// FetchFeed fetches the part of a feed that moot.Newest and moot.Since ask for,
// and beside it the other requests in full. After each round it calls settle, to
// fetch what else decides which events are shown.
//
// Strangers' and banned posts take up places in a limit. So it asks shown for
// the feed as it is now, and goes further back until that is long enough.
func (f *Fetcher) FetchFeed(feed, beside []page.Request, settle func(), shown func() []*nostr.Event) {
	limit := 0
	if n := min(f.set.Newest, page.MaxEvents); n > 0 {
		limit = n + n/4 + 10
	}
	for until := (*nostr.Timestamp)(nil); ; limit *= 2 {
		round := slices.Clone(feed)
		for i, r := range feed {
			round[i].Filters, round[i].Feed = f.bounded(r.Filters, until, limit), true
		}
		f.request(slices.Concat(beside, round))
		settle()
		if limit == 0 {
			return
		}
		found := f.events.Find(filtersOf(round)...)
		if !f.set.Verified {
			found = f.collector.Valid(found)
		}
		if len(found) < limit {
			return
		}
		// Every source has sent all that it has after this second.
		slices.SortFunc(found, wire.NewestFirst)
		floor := found[limit-1].CreatedAt
		if items := shown(); len(items) >= f.set.Newest && items[f.set.Newest-1].CreatedAt > floor {
			return
		}
		until = &floor
	}
}

func (f *Fetcher) bounded(filters nostr.Filters, until *nostr.Timestamp, limit int) nostr.Filters {
	filters = slices.Clone(filters)
	for i := range filters {
		filters[i].Until, filters[i].Limit = until, limit
		if f.set.Since > 0 {
			filters[i].Since = new(f.set.Since)
		}
	}
	return filters
}
