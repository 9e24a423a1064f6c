package live

import (
	"maps"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/follow"
	"github.com/nostrmoot/moot/internal/wire"
)

// A need is a filter that the loader asks for.
type need struct {
	filter nostr.Filter
	// authors, if set, are the only ones whose events can count. The filter leaves
	// them out, to stay small and the same as members come and go.
	authors map[string]bool
	banned  map[string]bool // whose events cannot
	feed    bool            // it is content, and grants or removes nothing
	kinds   []int           // see page.Request
}

// narrow returns the need for some of its authors alone.
func (n need) narrow(authors []string) need {
	n.filter.Authors, n.authors = authors, nil
	return n
}

// sortedAuthors is never nil, which would ask for everyone's events.
func (n need) sortedAuthors() []string {
	return append([]string{}, slices.Sorted(maps.Keys(n.authors))...)
}

func (n need) admits(author string) bool {
	return (n.authors == nil || n.authors[author]) && !n.banned[author]
}

func (n need) want() follow.Want {
	w := follow.Want{Filter: n.filter, Kinds: n.kinds, Feed: n.feed}
	if n.authors != nil {
		w.Authors = n.sortedAuthors()
	}
	return w
}

// merge turns what a load asked into few filters that change little from one load to the next.
func merge(asked []need) (needs []need) {
	var shapes []string
	alike, seen := map[string]nostr.Filters{}, map[string]bool{}
	for _, n := range asked {
		if n.authors == nil && !n.feed && n.filter.Limit == 0 {
			shape := match.Shape(n.filter)
			if alike[shape] == nil {
				shapes = append(shapes, shape)
			}
			alike[shape] = append(alike[shape], n.filter)
		} else if key := match.Key(n.filter) + strconv.FormatBool(n.feed) + strconv.Itoa(len(n.authors)); !seen[key] {
			seen[key] = true
			needs = append(needs, n)
		}
	}
	var plain nostr.Filters
	for _, shape := range shapes {
		filters := alike[shape]
		if followsAuthors(filters) {
			filters = page.OmitTags.Apply(filters)
		}
		for _, l := range match.Lists(filters[0]) {
			filters = match.Merge(filters, l)
		}
		plain = append(plain, filters...)
	}
	var merged []need
	for _, filter := range match.Merge(plain, match.Authors) {
		merged = append(merged, need{filter: filter})
	}
	return append(merged, needs...)
}

// followsAuthors reports whether to ask for all that the authors have of the kinds.
// A list of the events to delete, or of many addresses, would change with each new event.
func followsAuthors(alike nostr.Filters) bool {
	const manyValues = 50
	values := 0
	for _, f := range alike {
		for _, list := range f.Tags {
			values += len(list)
		}
	}
	f := alike[0]
	return f.Authors != nil && f.Kinds != nil && (isDeletions(f) || values > manyValues)
}

func isDeletions(f nostr.Filter) bool {
	return slices.Equal(f.Kinds, []int{moot.KindDeletion}) || slices.Equal(f.Kinds, []int{moot.KindDeletion, wire.KindVanish})
}

// adds reports whether the needs ask for something that the old ones did not.
func adds(old, needs []need) bool {
	var covered match.Coverage
	for _, n := range old {
		covered.Add(n.filter)
	}
	return slices.ContainsFunc(needs, func(n need) bool {
		_, missing := covered.Missing(n.filter)
		return missing
	})
}

// newAuthors returns each need for just those authors who did not count in the old ones.
func newAuthors(old, needs []need) (parts []need) {
	before := map[string]map[string]bool{}
	for _, n := range old {
		if n.authors != nil {
			before[scopeKey(n)] = n.authors
		}
	}
	for _, n := range needs {
		known, ok := before[scopeKey(n)]
		if !ok {
			continue
		}
		if n.authors == nil {
			parts = append(parts, n) // everyone is new
		} else if fresh := slices.DeleteFunc(n.sortedAuthors(), func(key string) bool { return known[key] }); len(fresh) > 0 {
			parts = append(parts, n.narrow(fresh))
		}
	}
	return parts
}

// pardons returns each need for just those authors who were banned in the old ones, and no longer are.
func pardons(old, needs []need) (parts []need) {
	for _, before := range old {
		for _, n := range needs {
			if len(before.banned) == 0 || scopeKey(n) != scopeKey(before) {
				continue
			}
			if keys := slices.DeleteFunc(slices.Collect(maps.Keys(before.banned)), func(key string) bool { return n.banned[key] }); len(keys) > 0 {
				parts = append(parts, n.narrow(keys))
			}
		}
	}
	return parts
}

// scopeKey is the same for needs that differ only in their span of time.
func scopeKey(n need) string {
	n.filter.Since, n.filter.Until = nil, nil
	return match.Key(n.filter)
}
