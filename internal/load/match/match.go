// Package match works with filters: it tests events against them, looks events
// up by them, and tells what one filter adds to others.
package match

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

// Filter returns the test for f. A nil event matches nothing. It agrees with
// go-nostr's Matches, which searches each list from end to end for every event.
func Filter(f nostr.Filter) func(*nostr.Event) bool {
	ids, authors := set(f.IDs), set(f.Authors)
	tags := map[string]map[string]bool{}
	for name, values := range f.Tags {
		if values != nil {
			tags[name] = set(values)
		}
	}
	return func(ev *nostr.Event) bool {
		switch {
		case ev == nil,
			f.Kinds != nil && !slices.Contains(f.Kinds, ev.Kind),
			f.Since != nil && ev.CreatedAt < *f.Since,
			f.Until != nil && ev.CreatedAt > *f.Until,
			ids != nil && !ids[ev.ID],
			authors != nil && !authors[ev.PubKey]:
			return false
		}
		for name, values := range tags {
			if !slices.ContainsFunc(ev.Tags, func(tag nostr.Tag) bool { return len(tag) > 1 && tag[0] == name && values[tag[1]] }) {
				return false
			}
		}
		return true
	}
}

// Any returns the test for matching at least one of the filters.
func Any(filters nostr.Filters) func(*nostr.Event) bool {
	tests := make([]func(*nostr.Event) bool, len(filters))
	for i, f := range filters {
		tests[i] = Filter(f)
	}
	return func(ev *nostr.Event) bool {
		return slices.ContainsFunc(tests, func(matches func(*nostr.Event) bool) bool { return matches(ev) })
	}
}

// Nothing reports whether f has an empty list. It can match nothing, but on the
// wire it would ask for everything.
func Nothing(f nostr.Filter) bool {
	for _, values := range f.Tags {
		if len(values) == 0 {
			return true
		}
	}
	return f.IDs != nil && len(f.IDs) == 0 || f.Authors != nil && len(f.Authors) == 0 || f.Kinds != nil && len(f.Kinds) == 0
}

func set(values []string) map[string]bool {
	if values == nil {
		return nil
	}
	s := make(map[string]bool, len(values))
	for _, v := range values {
		s[v] = true
	}
	return s
}
