package match

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

// Subtract returns filters for what the filters match and none of the others do.
// Where no filter can say that exactly, they match more. One with a limit is
// never cut: the newest few of a part are not the newest few of the whole.
func Subtract(filters nostr.Filters, others ...nostr.Filter) nostr.Filters {
	if slices.ContainsFunc(filters, isEmpty) {
		filters = append(nostr.Filters(nil), slices.DeleteFunc(slices.Clone(filters), isEmpty)...)
	}
	for _, g := range others {
		var rest nostr.Filters
		for _, f := range filters {
			parts, overlaps := subtract(f, g)
			if g.Limit > 0 && Key(f) != Key(g) || !overlaps || f.Limit > 0 && parts != nil {
				parts = nostr.Filters{f}
			}
			rest = append(rest, parts...)
		}
		filters = rest
	}
	return filters
}

func isEmpty(f nostr.Filter) bool {
	since, until := span(f)
	return since > until || Nothing(f)
}

// Without is [Subtract] that errs the other way: what it returns matches nothing
// that the others do, whatever their limits.
func Without(filters nostr.Filters, others ...nostr.Filter) nostr.Filters {
	for _, other := range others {
		var rest nostr.Filters
		for _, f := range filters {
			g := other
			for _, l := range Lists(g) {
				if l.Len(f) == 0 {
					g = l.With(g, nil)
				}
			}
			if parts, overlaps := subtract(f, g); !overlaps {
				rest = append(rest, f)
			} else if f.Limit == 0 {
				rest = append(rest, parts...)
			}
		}
		filters = rest
	}
	return filters
}

// Intersect returns filters for the part of f that the others surely match too.
func Intersect(f nostr.Filter, others nostr.Filters) nostr.Filters {
	if others == nil {
		return nil
	}
	return Without(nostr.Filters{f}, Subtract(nostr.Filters{f}, others...)...)
}

// Overlap reports whether some event could match both f and g, which has no list that f lacks.
func Overlap(f, g nostr.Filter) bool {
	_, overlaps := subtract(f, g)
	return overlaps
}

// subtract returns the parts of f outside g, if g takes anything from it.
func subtract(f, g nostr.Filter) (parts nostr.Filters, overlaps bool) {
	since, until := span(f)
	from, to := span(g)
	if from > until || to < since {
		return nil, false
	}
	for _, l := range Lists(g) {
		inside, outside := partition(l.Values(f), l.Values(g))
		if len(inside) == 0 {
			return nil, false
		}
		if outside != nil {
			parts, f = append(parts, l.With(f, outside)), l.With(f, inside)
		}
	}
	if newer := f; to < until {
		newer.Since = new(to + 1)
		parts = append(parts, newer)
	}
	if older := f; from > since {
		older.Until = new(from - 1)
		parts = append(parts, older)
	}
	return parts, true
}

// partition is quick if the others are sorted.
func partition(values, others []string) (inside, outside []string) {
	if slices.Equal(values, others) {
		return values, nil
	}
	has := func(value string) bool { return slices.Contains(others, value) }
	if len(values) > 8 {
		if !slices.IsSorted(others) {
			others = slices.Sorted(slices.Values(others))
		}
		has = func(value string) bool {
			_, found := slices.BinarySearch(others, value)
			return found
		}
	}
	for _, value := range values {
		if has(value) {
			inside = append(inside, value)
		} else {
			outside = append(outside, value)
		}
	}
	return inside, outside
}

// Unite returns one filter, without bounds or limit, that matches at least what
// the filters do. They must have one [Shape].
func Unite(filters nostr.Filters) nostr.Filter {
	sum := nostr.Filter{Search: filters[0].Search}
	for _, l := range Lists(filters[0]) {
		var values []string
		for _, f := range filters {
			values = append(values, l.Values(f)...)
		}
		slices.Sort(values)
		sum = l.With(sum, slices.Compact(values))
	}
	return sum
}
