package page

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

// The longest lists that relays commonly take in one filter.
const (
	maxValues = 250
	maxKinds  = 20
)

// Split cuts f into filters whose lists relays accept, and that together match the same.
func Split(f nostr.Filter) []nostr.Filter {
	return cut(f, maxValues, maxKinds, false)
}

// halve cuts one list of f in two, or returns nil if each has a single value.
func halve(f nostr.Filter) []nostr.Filter {
	longest := max(len(f.IDs), len(f.Authors), len(f.Kinds))
	for _, values := range f.Tags {
		longest = max(longest, len(values))
	}
	if longest < 2 {
		return nil
	}
	return cut(f, (longest+1)/2, (longest+1)/2, true)
}

// cut splits each list that is too long, or with once only the first.
func cut(f nostr.Filter, values, kinds int, once bool) []nostr.Filter {
	parts := []nostr.Filter{f}
	done := func() bool { return once && len(parts) > 1 }
	parts = cutList(parts, f.IDs, values, func(f *nostr.Filter, ids []string) { f.IDs = ids })
	if !done() {
		parts = cutList(parts, f.Authors, values, func(f *nostr.Filter, keys []string) { f.Authors = keys })
	}
	if !done() {
		parts = cutList(parts, f.Kinds, kinds, func(f *nostr.Filter, kinds []int) { f.Kinds = kinds })
	}
	for _, name := range slices.Sorted(maps.Keys(f.Tags)) {
		if !done() {
			parts = cutList(parts, f.Tags[name], values, func(f *nostr.Filter, list []string) {
				f.Tags = maps.Clone(f.Tags)
				f.Tags[name] = list
			})
		}
	}
	return parts
}

func cutList[T any](filters []nostr.Filter, list []T, size int, set func(*nostr.Filter, []T)) []nostr.Filter {
	if len(list) <= size {
		return filters
	}
	var parts []nostr.Filter
	for _, f := range filters {
		for chunk := range slices.Chunk(list, size) {
			set(&f, chunk)
			parts = append(parts, f)
		}
	}
	return parts
}
