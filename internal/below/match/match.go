// Package match tests events against a filter. It agrees with go-nostr's
// Matches, which searches each list from end to end for every event.
package match

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

// Filter returns the test for f. A nil event matches nothing.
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
