package follow

import (
	"context"
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/resolve/input"
)

// fetch gives the sink a want's stored events. It returns what it got in full, and why not the rest.
func (r *round) fetch(ctx context.Context, w Want) (got nostr.Filters, gaps []moot.Gap) {
	if w.Once && w.Filter.Limit > 0 {
		return r.fetchNewest(ctx, w)
	}
	if r.compare(ctx, w.Filter) {
		return nostr.Filters{w.Filter}, nil
	}
	got = match.Intersect(w.exact(), r.assumed)
	for _, part := range w.outside(r.assumed) {
		more, missed := r.page(ctx, part)
		got, gaps = append(got, more...), append(gaps, missed...)
	}
	return got, gaps
}

func (r *round) page(ctx context.Context, w Want) (got nostr.Filters, gaps []moot.Gap) {
	noteLacks, f := r.asking(), w.Filter
	seen, missed := r.read(ctx, w)
	got = nostr.Filters{f}
	var byAuthor nostr.Filters
	for _, gap := range missed {
		if len(w.Authors) == 0 || failed(gap.Err) {
			got, gaps = match.Without(got, gap.Filter), append(gaps, gap)
			continue
		}
		// Strangers have crowded a second, or the whole filter. Ask for the members alone.
		gap.Filter.Authors = w.Authors
		more, missed := r.page(ctx, Want{Filter: gap.Filter})
		if gaps = append(gaps, missed...); f.Limit == 0 || missed != nil {
			got, byAuthor = match.Without(got, gap.Filter), append(byAuthor, more...)
		}
	}
	if missed == nil {
		if f.Limit > 0 && len(seen) >= f.Limit {
			f.Since = new(slices.Sorted(maps.Values(seen))[len(seen)-f.Limit] + 1) // nothing is known of the older events
		}
		f.Limit = 0
		noteLacks(f, func(id string) bool { return !seen.has(id) })
	} else if f.Limit == 0 && !slices.ContainsFunc(missed, func(g moot.Gap) bool { return failed(g.Err) }) {
		for _, whole := range got { // a crowded second may stay so for good, and says nothing of the rest
			noteLacks(whole, func(id string) bool { return !seen.has(id) })
		}
	}
	return append(got, byAuthor...), gaps
}

func (r *round) asking() (noteLacks func(nostr.Filter, func(id string) bool)) {
	if r.sink.Asking == nil {
		return func(nostr.Filter, func(string) bool) {}
	}
	held := r.sink.Asking()
	return func(f nostr.Filter, lacks func(string) bool) {
		if held(f, lacks) {
			r.lacking.Store(true)
		}
	}
}

// dates are those of events, by id.
type dates map[string]nostr.Timestamp

func (d dates) has(id string) bool {
	_, ok := d[id]
	return ok
}

// read pages through a want.
func (r *round) read(ctx context.Context, w Want) (dates, []moot.Gap) {
	const manyAuthors = 250
	var mu sync.Mutex
	seen, matches := dates{}, match.Filter(w.Filter)
	request := page.Request{Filters: nostr.Filters{w.Filter}, Kinds: w.Kinds, Keep: func(events []*nostr.Event) int {
		events = slices.DeleteFunc(events, func(ev *nostr.Event) bool { return !matches(ev) })
		mu.Lock()
		for _, ev := range events {
			seen[ev.ID] = ev.CreatedAt
		}
		mu.Unlock()
		return r.keep(events)
	}}
	if len(w.Filter.Authors) > manyAuthors && len(w.Filter.Tags) > 0 && r.sink.Holds != nil {
		request.Omit = page.OmitAuthors
	}
	return seen, r.session.Fetch(ctx, request)
}

func (r *round) keep(events []*nostr.Event) (valid int) {
	r.link.locked(func() { r.account.read, r.progressAt = r.account.read+len(events), time.Now() })
	if len(events) == 0 {
		return 0
	}
	return r.sink.Keep(events, false)
}

// fetchNewest gives the sink no more than the limit. Then it turns that into a
// since, so that after a break it hides nothing newer than what it let through.
func (r *round) fetchNewest(ctx context.Context, w Want) (got nostr.Filters, gaps []moot.Gap) {
	f := w.Filter
	events, gaps := page.Newest(ctx, f, r.session)
	if len(events) == f.Limit {
		f.Since = &events[f.Limit-1].CreatedAt
	}
	if r.keep(events); gaps != nil {
		return nil, gaps
	}
	f.Limit = 0
	r.link.locked(func() {
		a := r.account
		a.wants = slices.Clone(a.wants)
		for i, old := range a.wants {
			if match.Key(old.Filter) == match.Key(w.Filter) {
				a.wants[i].Filter = f
			}
		}
	})
	return nostr.Filters{f}, nil
}

// compare catches up by NIP-77, and reports whether that worked.
func (r *round) compare(ctx context.Context, filter nostr.Filter) bool {
	if r.sink.Holds == nil || filter.Limit > 0 || r.session.Down() != nil {
		return false
	}
	noteLacks, ours := r.asking(), r.sink.Holds(filter)
	if len(ours) < LongHistory {
		return false
	}
	theirsOnly, oursOnly, err := r.link.pager.Compare(ctx, filter, ours)
	if err != nil || len(theirsOnly)+len(oursOnly) > 2*len(ours) || len(oursOnly) == len(ours) {
		return false
	}
	// A relay may compare only as many events as fit a page. So it is asked for
	// those that it seems to lack, and is not believed if it has any.
	ids := append(append([]string{}, theirsOnly...), oursOnly...) // never nil, which would ask for everything
	seen, gaps := r.read(ctx, Want{Filter: nostr.Filter{IDs: ids}})
	lacking := input.Set(oursOnly...)
	if gaps != nil || slices.ContainsFunc(oursOnly, seen.has) {
		return false
	}
	// If we have no more than that page either, the rest is older than all of it.
	older, oldest := filter, nostr.Timestamp(math.MaxInt64)
	for _, ev := range ours {
		if !lacking[ev.ID] {
			oldest = min(oldest, ev.CreatedAt)
		}
	}
	older.Until = &oldest
	if _, gaps = r.read(ctx, Want{Filter: older}); gaps != nil {
		return false
	}
	noteLacks(filter, func(id string) bool { return lacking[id] })
	return true
}
