package match

import (
	"math"
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

// A Coverage remembers filters, to tell what another would add to them. It errs
// towards asking again. The zero value is empty.
type Coverage struct {
	exact   map[string]bool
	byShape map[string][]covered // by their kinds and the names of their lists
}

type covered struct {
	lists        map[List]map[string]bool
	since, until nostr.Timestamp
}

func span(f nostr.Filter) (since, until nostr.Timestamp) {
	since, until = 0, math.MaxInt64
	if f.Since != nil {
		since = *f.Since
	}
	if f.Until != nil {
		until = *f.Until
	}
	return since, until
}

// lookBack is how many filters of one shape Missing compares, to stay linear.
const lookBack = 64

// Add remembers f.
func (c *Coverage) Add(f nostr.Filter) {
	if c.exact == nil {
		c.exact, c.byShape = map[string]bool{}, map[string][]covered{}
	}
	c.exact[Key(f)] = true
	if f.Limit > 0 {
		return // the newest few of many values say nothing of each one
	}
	lists := map[List]map[string]bool{}
	for _, l := range Lists(f) {
		lists[l] = set(l.Values(f))
	}
	since, until := span(f)
	key := Shape(f)
	c.byShape[key] = append(c.byShape[key], covered{lists, since, until})
}

// Missing returns the part of f that the remembered filters do not cover, and
// whether there is any.
func (c *Coverage) Missing(f nostr.Filter) (nostr.Filter, bool) {
	if c.exact[Key(f)] {
		return f, false
	}
	earlier := c.byShape[Shape(f)]
	for _, old := range earlier[max(0, len(earlier)-lookBack):] {
		if since, until := span(f); since < old.since || until > old.until {
			continue
		}
		var open []List
		for _, l := range Lists(f) {
			if slices.ContainsFunc(l.Values(f), func(value string) bool { return !old.lists[l][value] }) {
				open = append(open, l)
			}
		}
		switch len(open) {
		case 0:
			return f, false
		case 1:
			if f.Limit > 0 {
				continue // the newest few of the rest are not the newest few of all
			}
			l := open[0]
			f = l.With(f, slices.DeleteFunc(slices.Clone(l.Values(f)), func(value string) bool { return old.lists[l][value] }))
		}
	}
	return f, true
}

// Shape returns the same text for filters with the same kinds and the same names of lists.
func Shape(f nostr.Filter) string {
	f.Since, f.Until, f.Limit = nil, nil, 0
	for _, l := range Lists(f) {
		if l != Kinds {
			f = l.With(f, []string{""})
		}
	}
	return Key(f)
}
