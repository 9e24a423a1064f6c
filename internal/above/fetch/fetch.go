// Package fetch is the frame of every loader:
//
//	f := fetch.New(ctx, src)
//	f.Whole(SomeFilters(...))
//	result, err := Resolve(..., f.Events(), opts...)
//	return result, f.Err(err)
//
// A failed query does not stop the others. It becomes a gap in f.Err.
package fetch

import (
	"context"
	"errors"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/above/query"
	"github.com/nostrmoot/moot/internal/below/match"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// A Fetcher gathers the events of one load. They are unchecked: to steer a
// later query by them, resolve them first.
type Fetcher struct {
	all    func(nostr.Filter) ([]*nostr.Event, []moot.Gap)
	seen   page.Set
	events []*nostr.Event
	gaps   []moot.Gap
	over   bool // the context or the budget has run out
}

// New starts a load.
func New(ctx context.Context, src moot.Source) *Fetcher {
	if wire.IsNil(src) {
		return &Fetcher{over: true, gaps: []moot.Gap{{Err: errors.New("the source is nil")}}}
	}
	f := &Fetcher{}
	pager := &page.Pager{Query: src.QuerySync, Budget: page.Full()}
	f.all = func(filter nostr.Filter) (events []*nostr.Event, gaps []moot.Gap) {
		if page.IsWhole(src) {
			events, gaps = unpaged(ctx, pager, filter)
		} else {
			events, gaps = pager.All(ctx, filter)
		}
		f.over = len(gaps) > 0 && (ctx.Err() != nil || pager.Budget.Err() != nil)
		return events, gaps
	}
	return f
}

func unpaged(ctx context.Context, pager *page.Pager, filter nostr.Filter) ([]*nostr.Event, []moot.Gap) {
	events, err := pager.Query(ctx, filter)
	for i, ev := range events {
		if spent := pager.Budget.Spend(ev); spent != nil {
			events, err = events[:i], spent
			break
		}
	}
	if incomplete, ok := errors.AsType[*moot.IncompleteError](err); ok {
		return events, incomplete.Gaps
	}
	if err != nil {
		return events, []moot.Gap{{Filter: filter, Err: err}}
	}
	return events, nil
}

// Get fetches everything that matches the filters, whatever their limits say,
// and returns it.
func (f *Fetcher) Fetch(groups ...nostr.Filters) []*nostr.Event {
	var got []*nostr.Event
	for _, filter := range slices.Concat(groups...) {
		if f.over || match.Nothing(filter) {
			continue
		}
		filter.Limit = 0
		events, gaps := f.all(filter)
		got, f.gaps = append(got, events...), append(f.gaps, gaps...)
	}
	for _, ev := range got {
		if f.seen.Add(ev) {
			f.events = append(f.events, ev)
		}
	}
	return got
}

// Settle fetches what decides whether the events stand: their deletions, and
// newer versions, which may no longer match the filter that found the old.
func (f *Fetcher) FetchDeletions(events []*nostr.Event) { f.settle(events, events) }

// Whole is [Fetcher.Get] and [Fetcher.Settle] of all that it gets.
func (f *Fetcher) FetchCurrent(groups ...nostr.Filters) []*nostr.Event {
	var got, loose []*nostr.Event
	for _, filter := range slices.Concat(groups...) {
		events := f.Fetch(nostr.Filters{filter})
		if got = append(got, events...); !findsEveryVersion(filter) {
			loose = append(loose, events...)
		}
	}
	f.settle(got, loose)
	return got
}

func (f *Fetcher) settle(events, loose []*nostr.Event) {
	var addresses []moot.Address
	for _, ev := range loose {
		if a := moot.AddressOf(ev); wire.IsHex(a.PubKey, 64) {
			addresses = append(addresses, a)
		}
	}
	f.Fetch(moot.DeletionFilters(slices.Concat(events, f.Fetch(query.At(addresses...)))))
}

// findsEveryVersion reports whether a filter looks at nothing but the address.
func findsEveryVersion(f nostr.Filter) bool {
	_, byIdentifier := f.Tags["d"]
	return f.IDs == nil && f.Until == nil && (len(f.Tags) == 0 || len(f.Tags) == 1 && byIdentifier)
}

// Narrow closes the gaps that strangers can cause by crowding one second. It asks
// for each such second again, of only those whose events could count, until
// authors names nobody new. It returns what that finds.
func (f *Fetcher) RetryByAuthor(authors func() []string) (got []*nostr.Event) {
	var crowded nostr.Filters
	if !f.over {
		f.gaps = slices.DeleteFunc(f.gaps, func(gap moot.Gap) bool {
			open := errors.Is(gap.Err, moot.ErrCrowded) && gap.Filter.Authors == nil
			if open {
				crowded = append(crowded, gap.Filter)
			}
			return open
		})
	}
	for asked := map[string]bool{}; len(crowded) > 0 && !f.over; {
		keys := slices.DeleteFunc(authors(), func(key string) bool { return asked[key] })
		if len(keys) == 0 {
			break
		}
		for _, key := range keys {
			asked[key] = true
		}
		for _, filter := range crowded {
			filter.Authors = keys
			got = append(got, f.Fetch(nostr.Filters{filter})...)
		}
	}
	return got
}

// GiveUp records a query that the loader will not make.
func (f *Fetcher) GiveUp(filter nostr.Filter, why string) {
	f.gaps = append(f.gaps, moot.Gap{Filter: filter, Err: errors.New(why)})
}

// Events returns all that has been fetched, each once.
func (f *Fetcher) Events() []*nostr.Event { return f.events }

// Err joins a resolver's error with the gaps. It leaves out ErrNotFound beside a
// gap: what could not be fetched may well exist.
func (f *Fetcher) Err(err error) error {
	if len(f.gaps) == 0 {
		return err
	}
	incomplete := &moot.IncompleteError{Gaps: f.gaps}
	if err == nil || errors.Is(err, moot.ErrNotFound) {
		return incomplete
	}
	return errors.Join(incomplete, err)
}
