package page

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/match"
)

// A wide filter is one with a list left out. It is shorter, and matches more.

// spareEvents is how many unwanted events a wide filter may always bring.
const spareEvents = 2000

var errTooWide = errors.New("the wider filter matches too much")

func (o Omit) has(l match.List) bool {
	return o == OmitTags && l.IsTag() || o == OmitAuthors && l == match.Authors
}

// Apply returns the filters without the lists, merged where that makes them alike.
func (o Omit) Apply(filters nostr.Filters) nostr.Filters {
	wide := slices.Clone(filters)
	for i, f := range filters {
		for _, l := range match.Lists(f) {
			if o.has(l) {
				wide[i] = l.With(wide[i], nil)
			}
		}
	}
	return match.Merge(wide, match.Authors)
}

// fetchWide tries a request without the lists that it may omit, and reports
// whether that gave everything.
func (j *job) fetchWide(ctx context.Context, r Request) bool {
	omitted, count := map[match.List]map[string]bool{}, 0
	for _, f := range r.Filters {
		for _, l := range slices.DeleteFunc(match.Lists(f), func(l match.List) bool { return !r.Omit.has(l) }) {
			if omitted[l] == nil {
				omitted[l] = map[string]bool{}
			}
			for _, value := range l.Values(f) {
				omitted[l][value] = true
			}
			count += l.Len(f)
		}
	}
	if count == 0 {
		return false
	}
	wanted := func(ev *nostr.Event) bool {
		for l, values := range omitted {
			for value := range l.Of(ev) {
				if values[value] {
					return true
				}
			}
		}
		return false
	}

	wide := j.lessWide(r.Omit.Apply(r.Filters))

	// An event is about as long as eight values.
	if !j.try(ctx, wide, &sifter{wanted: wanted, spare: spareEvents + count/8, keepAll: true}) {
		return false
	}
	j.Session.mu.Lock()
	defer j.Session.mu.Unlock()
	for _, f := range wide {
		if f.Limit == 0 { // with other authors, a limit reaches other events
			j.wide.Add(f)
			for _, kind := range f.Kinds {
				j.wide.Add(nostr.Filter{Kinds: []int{kind}, IDs: f.IDs, Authors: f.Authors, Tags: f.Tags, Since: f.Since, Until: f.Until})
			}
		}
	}
	return true
}

// lessWide returns what is left of the filters after the wide ones that have been fetched.
func (s *Session) lessWide(filters nostr.Filters) (rest nostr.Filters) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, f := range filters {
		if f, missing := s.wide.Missing(f); missing {
			rest = append(rest, f)
		}
	}
	return rest
}

// fetchWithoutLongValues tries a refused filter without its lists of long
// values, and reports whether that gave everything.
func (j *job) fetchWithoutLongValues(ctx context.Context, f nostr.Filter) bool {
	wide := f
	for _, l := range match.Lists(f) {
		if slices.ContainsFunc(l.Values(f), isLong) {
			wide = l.With(wide, nil)
		}
	}
	if n := len(match.Lists(wide)); n == 0 || n == len(match.Lists(f)) {
		return false
	}
	return j.try(ctx, nostr.Filters{wide}, &sifter{wanted: match.Filter(f), spare: spareEvents})
}

// forSubscription leaves out a list that would take many subscriptions. Where
// only kinds would be left, it must be very many.
func forSubscription(f nostr.Filter) (nostr.Filter, bool) {
	l, ok := longest(f, func(l match.List) bool { return l != match.Kinds })
	if !ok {
		return f, false
	}
	wide, parts := l.With(f, nil), l.Len(f)/usualLimits[dimensionOf(l)]
	narrowed := slices.ContainsFunc(match.Lists(wide), func(l match.List) bool { return l != match.Kinds })
	return wide, narrowed && parts >= 2 || wide.Kinds != nil && parts >= 40
}

// A sifter watches what a wide filter brings.
type sifter struct {
	wanted  func(*nostr.Event) bool
	spare   int  // how many more unwanted events than wanted ones may come
	keepAll bool // pass on the unwanted too
	excess  atomic.Int64
}

// try runs the filters as a job of their own, and reports whether that had no gap.
func (j *job) try(ctx context.Context, filters nostr.Filters, s *sifter) bool {
	trial := j.newJob(nil, j.visit)
	trial.byKind = j.byKind
	trial.keep = func(events []*nostr.Event) int {
		wanted := slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool { return !s.wanted(ev) })
		if s.excess.Add(int64(len(events)-2*len(wanted))) > int64(s.spare) {
			trial.locked(func() { trial.stopped = errTooWide })
		}
		if s.keepAll {
			j.keep(slices.DeleteFunc(events, s.wanted))
		}
		return j.keep(wanted)
	}
	trial.start(ctx, filters)
	j.locked(func() { j.found = j.found || trial.found })
	return len(trial.gaps) == 0
}
