// Package page gets everything that matches a filter from a source that caps its
// answers and refuses large queries, or says what it could not get.
//
// A [Pager] stands for one relay or store, and learns its limits. A [Session] is
// one load's use of it.
package page

import (
	"context"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Source answers a request in full, or returns the gaps.
type Source interface {
	Fetch(context.Context, Request) []moot.Gap
}

// A Request is filters, and where to put their events.
type Request struct {
	// A filter with a Limit is paged until that many events are kept, or a few more.
	Filters nostr.Filters
	// Omit names long lists that may be left out, to send less. The source then
	// finds more than was asked for. If that is much more, the lists are sent after all.
	Omit Omit
	// Kinds are asked for if filters without kinds bring nothing, since some
	// relays demand kinds. The answer then has a gap for all other kinds.
	Kinds []int
	// Feed marks content, of which a live view fetches only the recent part after a restart.
	Feed bool
	// Keep gets each page's matching events, unverified, and returns how many of
	// them count. It may get an event twice, and be called concurrently.
	Keep func([]*nostr.Event) int
}

// HasLimit reports whether f asks for its newest events only.
func HasLimit(f nostr.Filter) bool { return f.Limit > 0 }

// Omit is a choice of lists in a filter.
type Omit int

// The choices.
const (
	OmitNothing Omit = iota
	OmitTags
	OmitAuthors
)

// Uncapped is a [Source] over a function that needs no paging.
type Uncapped func(context.Context, nostr.Filter) ([]*nostr.Event, error)

// Fetch implements [Source].
func (query Uncapped) Fetch(ctx context.Context, r Request) (gaps []moot.Gap) {
	filters := r.Filters
	if r.Omit != OmitNothing && !slices.ContainsFunc(filters, HasLimit) {
		filters = r.Omit.Apply(filters)
	}
	for _, f := range filters {
		// Events that do not count take up places in a limit, so it may have to grow.
		for wanted := f.Limit; ; f.Limit *= 2 {
			events, err := query(ctx, f)
			full := f.Limit > 0 && len(events) >= f.Limit
			if f.Limit > 0 { // and so do copies
				var seen Set
				events = slices.DeleteFunc(events, func(ev *nostr.Event) bool { return ev != nil && !seen.Add(ev) })
			}
			kept := r.Keep(events)
			if err != nil {
				gaps = append(gaps, moot.Gap{Filter: f, Err: err})
			}
			if err != nil || !full || kept >= wanted {
				break
			}
		}
	}
	return gaps
}

// CheckFilter refuses what relays would misread as asking for everything.
func CheckFilter(f nostr.Filter) error {
	if f.Limit < 0 {
		return wire.Invalid("limit", strconv.Itoa(f.Limit), "must not be negative")
	}
	for name := range f.Tags {
		if len(name) != 1 || name[0]|0x20 < 'a' || name[0]|0x20 > 'z' {
			return wire.Invalid("filter tag", name, "must be one letter, without the #")
		}
	}
	return nil
}
