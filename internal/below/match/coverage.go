package match

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

// A Coverage remembers filters, to tell what another would add to them. It errs
// towards asking again. The zero value is empty.
type Coverage struct {
	exact   map[string]bool
	byShape map[string][]covered // by all but the values of ids, authors and tags
}

type covered map[List]map[string]bool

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
	lists := covered{}
	for _, l := range Lists(f) {
		lists[l] = set(l.Values(f))
	}
	key := shape(f)
	c.byShape[key] = append(c.byShape[key], lists)
}

// Missing returns the part of f that the remembered filters do not cover, and
// whether there is any.
func (c *Coverage) Missing(f nostr.Filter) (nostr.Filter, bool) {
	if c.exact[Key(f)] {
		return f, false
	}
	earlier := c.byShape[shape(f)]
	for _, old := range earlier[max(0, len(earlier)-lookBack):] {
		var open []List
		for _, l := range Lists(f) {
			if slices.ContainsFunc(l.Values(f), func(value string) bool { return !old[l][value] }) {
				open = append(open, l)
			}
		}
		switch len(open) {
		case 0:
			return f, false
		case 1:
			l := open[0]
			f = l.With(f, slices.DeleteFunc(slices.Clone(l.Values(f)), func(value string) bool { return old[l][value] }))
		}
	}
	return f, true
}

func shape(f nostr.Filter) string {
	for _, l := range Lists(f) {
		if l != Kinds {
			f = l.With(f, []string{""})
		}
	}
	return Key(f)
}
