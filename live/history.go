package live

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/match"
)

// worthComparing is the fewest events for which NIP-77 costs less than fetching them.
const worthComparing = 100

// fetchAll fetches the stored events of the tasks. It returns the gaps, and the tasks that could close them.
func (f *follower) fetchAll(ctx context.Context, session *page.Session, tasks []need) (failed []need, gaps []moot.Gap) {
	var mu sync.Mutex
	seen := map[string]bool{} // one task may leave several gaps, which would double each round
	page.Each(tasks, f.relay.Pager().Workers, func(n need) {
		found := f.fetch(ctx, session, n)
		mu.Lock()
		defer mu.Unlock()
		for _, gap := range found {
			if n.filter.Limit == 0 {
				n.filter = gap.Filter
			}
			if key := match.Key(n.filter); !seen[key] {
				seen[key] = true
				failed, gaps = append(failed, n), append(gaps, gap)
			}
		}
	})
	return failed, gaps
}

func (f *follower) fetch(ctx context.Context, session *page.Session, n need) (gaps []moot.Gap) {
	if f.compare(ctx, session, n.filter) {
		return nil
	}
	if since, ok := f.recent[scopeKey(n)]; ok && n.feed && !n.whole && (n.filter.Since == nil || *n.filter.Since < since) {
		n.filter.Since = &since
	}
	began := time.Now()
	seen, all := f.read(ctx, session, n)
	for _, gap := range all {
		if n.authors == nil || !errors.Is(gap.Err, moot.ErrCrowded) && !errors.Is(gap.Err, moot.ErrTooLarge) {
			gaps = append(gaps, gap)
			continue
		}
		// Strangers have crowded a second, or the whole filter. Ask for the members alone.
		rest := n
		rest.filter = gap.Filter
		gaps = append(gaps, f.fetch(ctx, session, rest.narrow(f.replica.withoutStrangers(n)))...)
	}
	if all != nil {
		return gaps
	}
	if limit := n.filter.Limit; limit > 0 && len(seen) >= limit {
		// Nothing is known of the older events.
		dates := slices.Sorted(maps.Values(seen))
		n.filter.Since = new(dates[len(dates)-limit] + 1)
	}
	n.filter.Limit = 0
	f.replica.compared(f, n.filter, began, func(id string) bool {
		_, has := seen[id]
		return !has
	})
	return nil
}

// read gives a need's stored events to the replica, and returns their dates by id.
func (f *follower) read(ctx context.Context, session *page.Session, n need) (map[string]nostr.Timestamp, []moot.Gap) {
	const manyAuthors = 250
	var mu sync.Mutex
	seen, matches := map[string]nostr.Timestamp{}, match.Filter(n.filter)
	request := page.Request{Filters: nostr.Filters{n.filter}, Kinds: n.kinds, Keep: func(events []*nostr.Event) int {
		events = slices.DeleteFunc(events, func(ev *nostr.Event) bool { return !matches(ev) })
		mu.Lock()
		for _, ev := range events {
			seen[ev.ID] = ev.CreatedAt
		}
		mu.Unlock()
		return f.replica.accept(f, events, false)
	}}
	if len(n.filter.Authors) > manyAuthors && len(n.filter.Tags) > 0 {
		request.Omit = page.OmitAuthors
	}
	gaps := session.Fetch(ctx, request)
	return seen, gaps
}

// compare catches up by NIP-77, and reports whether that worked.
func (f *follower) compare(ctx context.Context, session *page.Session, filter nostr.Filter) bool {
	began := time.Now()
	ours := f.replica.find(filter)
	if filter.Limit > 0 || len(ours) < worthComparing || session.Down() != nil {
		return false
	}
	theirsOnly, oursOnly, err := f.relay.Compare(ctx, filter, ours)
	if err != nil || len(theirsOnly)+len(oursOnly) > 2*len(ours) {
		return false
	}
	// A relay may compare only as many events as fit a page. So it is asked for
	// those that it seems to lack, and is not believed if it has any.
	ids := append(append([]string{}, theirsOnly...), oursOnly...) // never nil, which would ask for everything
	seen, gaps := f.read(ctx, session, need{filter: nostr.Filter{IDs: ids}})
	lacking := input.Set(oursOnly...)
	if gaps != nil || slices.ContainsFunc(slices.Collect(maps.Keys(seen)), func(id string) bool { return lacking[id] }) {
		return false
	}
	// If we have no more than that page either, the rest is older than all of it.
	older, oldest := filter, nostr.Timestamp(math.MaxInt64)
	for _, ev := range ours {
		if !lacking[ev.ID] {
			oldest = min(oldest, ev.CreatedAt)
		}
	}
	if older.Until = &oldest; len(oursOnly) == len(ours) {
		return false
	}
	if _, gaps = f.read(ctx, session, need{filter: older}); gaps != nil {
		return false
	}
	f.replica.compared(f, filter, began, func(id string) bool { return lacking[id] })
	return true
}

// withoutStrangers returns a need's authors as they are now. From here on, those
// who join them get a query of their own.
func (r *replica) withoutStrangers(n need) []string {
	r.loading.Lock()
	defer r.loading.Unlock()
	r.mu.Lock()
	defer r.mu.Unlock()
	r.lossy = true
	for _, now := range r.needs {
		if now.authors != nil && scopeKey(now) == scopeKey(n) {
			n = now
		}
	}
	return n.sortedAuthors()
}
