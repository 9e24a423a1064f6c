package fetch

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/load/query"
	"github.com/nostrmoot/moot/internal/wire"
)

// manyValues is the most tag values that fit one query on common relays.
const manyValues = 100

// Fetch fetches everything that matches the filters, whatever their limits say,
// and returns it. The filters of one call are sent side by side.
func (f *Fetcher) Fetch(groups ...nostr.Filters) []*nostr.Event {
	return f.FetchWith(Exact(groups...)...)
}

// FetchWith is [Fetcher.Fetch] for requests.
func (f *Fetcher) FetchWith(requests ...page.Request) []*nostr.Event {
	f.request(requests)
	return f.events.Find(filtersOf(requests)...)
}

// request sends the requests, and notes the addresses whose versions that finds.
func (f *Fetcher) request(requests []page.Request) {
	f.send(requests...)
	for _, ev := range f.events.Find(slices.DeleteFunc(filtersOf(requests), mayMissVersions)...) {
		if a := moot.AddressOf(ev); !a.IsZero() {
			f.addresses[a] = true
		}
	}
}

// Find returns the events fetched so far that match the filters.
func (f *Fetcher) Find(groups ...nostr.Filters) []*nostr.Event {
	return f.events.Find(slices.Concat(groups...)...)
}

func filtersOf(requests []page.Request) (filters nostr.Filters) {
	for _, r := range requests {
		filters = append(filters, r.Filters...)
	}
	return filters
}

// Exact makes a request of each filter, without its limit.
func Exact(groups ...nostr.Filters) (requests []page.Request) {
	for _, filter := range slices.Concat(groups...) {
		filter.Limit = 0
		requests = append(requests, page.Request{Filters: nostr.Filters{filter}})
	}
	return requests
}

// ByAuthor makes a request of filters that have both authors and tags. If the
// tags have many values, it first asks for all that the authors have of the kinds.
func ByAuthor(filters nostr.Filters) page.Request {
	values := 0
	for _, filter := range filters {
		for _, list := range filter.Tags {
			values += len(list)
		}
	}
	if values > manyValues {
		return page.Request{Filters: filters, Omit: page.OmitTags}
	}
	return page.Request{Filters: filters}
}

// ByTag makes a request of each filter, which has a tag and may have authors. It
// first asks by the tag alone, and sends the authors only if strangers are many.
func ByTag(filters nostr.Filters) (requests []page.Request) {
	for _, filter := range filters {
		requests = append(requests, page.Request{Filters: nostr.Filters{filter}, Omit: page.OmitAuthors})
	}
	return requests
}

// FetchCurrent is [Fetcher.Fetch], and [Fetcher.FetchDeletions] of all that it finds.
func (f *Fetcher) FetchCurrent(groups ...nostr.Filters) []*nostr.Event {
	found := f.Fetch(groups...)
	f.FetchDeletions(found)
	return found
}

// FetchDeletions fetches what decides whether the events are current: their
// deletions, and newer versions, which may not match the filter that found the old.
func (f *Fetcher) FetchDeletions(events []*nostr.Event) {
	var unasked []moot.Address
	addresses := map[moot.Address]bool{}
	for _, ev := range events {
		if a := moot.AddressOf(ev); wire.IsHex(a.PubKey, 64) {
			addresses[a] = true
			if !f.addresses[a] {
				f.addresses[a] = true
				unasked = append(unasked, a)
			}
		}
	}
	f.send(append(Exact(query.At(unasked...)), f.DeletionsOf(events)...)...)
	if len(addresses) > 0 {
		versions := slices.DeleteFunc(slices.Clone(f.Events()), func(ev *nostr.Event) bool { return !addresses[moot.AddressOf(ev)] })
		f.send(f.DeletionsOf(versions)...)
	}
}

// FetchRemovals fetches the evidence that input.Events.RemovalAt looks for. A relay
// that has honoured a deletion gives no event by which to ask for it.
func (f *Fetcher) FetchRemovals(addresses ...moot.Address) {
	f.FetchDeletions(f.FetchWith(append(Exact(query.At(addresses...)), ByAuthor(query.DeletionsAt(addresses...)))...))
}

// FetchDeletionsBy fetches the keys' deletions even of events that are gone, so
// that a write policy can refuse those. It gives up if they are very many, and a
// load of a window does without.
func (f *Fetcher) FetchDeletionsBy(keys []string) {
	if f.set.Newest == 0 && f.set.Since == 0 || f.watcher != nil {
		nothing := query.Deletions().Authors(keys...).Tag("e", strings.Repeat("0", 64))
		f.send(page.Request{Filters: nothing.Filters(), Omit: page.OmitTags})
	}
}

// DeletionsOf returns the requests for the events' deletions, which a step may send early.
func (f *Fetcher) DeletionsOf(events []*nostr.Event) []page.Request {
	if f.watcher != nil { // which follows deletions by author
		authors := map[string]bool{}
		for _, ev := range events {
			// A wrap's key is thrown away once it has signed. To follow each would cost a subscription for every message.
			if ev.Kind != nostr.KindGiftWrap && ev.Kind != page.KindEphemeralWrap {
				authors[ev.PubKey] = true
			}
		}
		return Exact(query.Deletions().Authors(slices.Collect(maps.Keys(authors))...).Filters())
	}
	var fresh []*nostr.Event
	for _, ev := range events {
		if !f.settled[ev] {
			f.settled[ev] = true
			fresh = append(fresh, ev)
		}
	}
	filters := moot.DeletionFilters(fresh)
	tagged := slices.DeleteFunc(slices.Clone(filters), func(f nostr.Filter) bool { return f.Tags == nil })
	return append(Exact(filters[len(tagged):]), ByAuthor(tagged))
}

// mayMissVersions reports whether a filter looks at more than the address, and
// so could find an event but not its newer version.
func mayMissVersions(f nostr.Filter) bool {
	_, byIdentifier := f.Tags["d"]
	return f.IDs != nil || f.Until != nil || len(f.Tags) > 1 || len(f.Tags) == 1 && !byIdentifier
}

// RetryByAuthor closes the gaps that strangers can cause by crowding one second.
// It asks for each such second again, of only those whose events could count,
// until authors names nobody new.
func (f *Fetcher) RetryByAuthor(authors func() []string) {
	if f.watcher != nil {
		f.watcher.Restrict(f.open, authors())
		return
	}
	f.mu.Lock()
	f.gaps = slices.DeleteFunc(f.gaps, func(gap moot.Gap) bool {
		if isCrowdedByAnyone(gap) {
			f.fullSeconds = append(f.fullSeconds, gap.Filter)
		}
		return isCrowdedByAnyone(gap)
	})
	f.mu.Unlock()
	for known := -1; len(f.fullSeconds) > 0; {
		keys := authors()
		if len(keys) == known || len(keys) == 0 {
			return
		}
		known = len(keys)
		filters := slices.Clone(f.fullSeconds)
		for i := range filters {
			filters[i].Authors = keys
		}
		f.send(Exact(filters)...)
	}
}

func isCrowdedByAnyone(gap moot.Gap) bool { return !isFailure(gap) && gap.Filter.Authors == nil }

func isFailure(gap moot.Gap) bool { return !errors.Is(gap.Err, moot.ErrCrowded) }
