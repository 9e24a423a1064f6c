package fetch

import (
	"maps"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/wire"
)

// watch is send for a live view. That answers at once from memory, and has to see
// every request. It loads often, so nothing is spent here on limits or forgeries.
func (f *Fetcher) watch(requests []page.Request) {
	for _, r := range requests {
		for _, filter := range r.Filters {
			if filter.Authors == nil {
				f.open = append(f.open, filter)
			}
			if r.Feed && len(filter.Tags) > 0 {
				f.feeds = append(f.feeds, filter)
			}
		}
		r.Keep = func(events []*nostr.Event) int {
			if len(events) > len(f.watched) {
				// One allocation, where growing would make many.
				larger := make(map[*nostr.Event]struct{}, len(events)+len(f.watched))
				maps.Copy(larger, f.watched)
				f.watched = larger
			}
			for _, ev := range events {
				if _, seen := f.watched[ev]; !seen {
					f.watched[ev] = struct{}{}
					f.events.Add(ev)
				}
			}
			return len(events)
		}
		f.gaps = append(f.gaps, f.watcher.Fetch(f.ctx, r)...)
	}
}

// Extend tells a live view that the result has a With method; see page.Watcher.
func (f *Fetcher) Extend(isLeaf func(*nostr.Event) bool) {
	if f.watcher != nil && f.set.Newest == 0 {
		f.watcher.Extend(isLeaf)
	}
}

// Exclude tells a live view whose posts the feed does not show; see page.Watcher.
func (f *Fetcher) Exclude(banned func() []string) {
	if f.watcher != nil {
		f.watcher.Exclude(f.feeds, banned)
	}
}

// IsLeaf reports whether ev is no award, deletion or version. Those can change
// what any loader has to ask for.
func IsLeaf(ev *nostr.Event) bool {
	return ev.Kind != nostr.KindBadgeAward && !wire.IsDeletion(ev) && moot.AddressOf(ev).IsZero()
}
