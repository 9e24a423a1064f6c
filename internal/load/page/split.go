package page

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/match"
)

// A dimension is something about a filter that relays limit.
type dimension int

const (
	ids dimension = iota
	authors
	kinds
	tagValues // of all tags together
	bytes
)

// A size is a filter's dimensions, or the limits on them.
type size [bytes + 1]int

// usualLimits fit khatru on SQL, strfry and nostream as they come.
var usualLimits = size{ids: 250, authors: 250, kinds: 10, tagValues: 100, bytes: 60_000}

// longestValue is the longest tag value that strfry takes in a filter.
const longestValue = 255

func dimensionOf(l match.List) dimension {
	switch l {
	case match.IDs:
		return ids
	case match.Authors:
		return authors
	case match.Kinds:
		return kinds
	}
	return tagValues
}

func sizeOf(f nostr.Filter) (s size) {
	s[bytes] = 128 + len(f.Search) // the rest of the request
	for _, l := range match.Lists(f) {
		s[dimensionOf(l)] += l.Len(f)
		s[bytes] += textLength(l.Values(f))
	}
	return s
}

func textLength(values []string) (n int) {
	for _, value := range values {
		n += len(value) + len(`"",`)
	}
	return n
}

// cut returns smaller filters that together match what f does, if f is past a
// limit and can be cut. They may need cutting in turn.
func (limits size) cut(f nostr.Filter) nostr.Filters {
	for _, l := range match.Lists(f) {
		// A relay may refuse a long value, and the whole filter with it.
		if long, short := partition(l.Values(f)); long != nil && short != nil {
			return nostr.Filters{l.With(f, short), l.With(f, long)}
		}
	}
	for m, n := range sizeOf(f) {
		if n <= limits[m] {
			continue
		}
		if dimension(m) == bytes {
			if l, ok := largest(f, func(l match.List) int { return textLength(l.Values(f)) }); ok {
				return halves(f, l)
			}
		} else if l, ok := longest(f, func(l match.List) bool { return dimensionOf(l) == dimension(m) }); ok {
			room := limits[m] - (n - l.Len(f))
			return chunks(f, l, min(max(room, limits[m]/2, 1), l.Len(f)-1))
		}
	}
	return nil
}

func partition(values []string) (long, short []string) {
	if !slices.ContainsFunc(values, isLong) {
		return nil, values
	}
	for _, value := range values {
		if isLong(value) {
			long = append(long, value)
		} else {
			short = append(short, value)
		}
	}
	return long, short
}

func isLong(value string) bool { return len(value) > longestValue }

// largest returns the list of several values with the highest positive score.
func largest(f nostr.Filter, score func(match.List) int) (match.List, bool) {
	lists := slices.DeleteFunc(match.Lists(f), func(l match.List) bool { return l.Len(f) < 2 || score(l) <= 0 })
	if len(lists) == 0 {
		return "", false
	}
	return slices.MaxFunc(lists, func(a, b match.List) int { return cmp.Compare(score(a), score(b)) }), true
}

// longest returns the longest list of several values among those that pass the test.
func longest(f nostr.Filter, test func(match.List) bool) (match.List, bool) {
	return largest(f, func(l match.List) int {
		if !test(l) {
			return 0
		}
		return l.Len(f)
	})
}

func anyList(match.List) bool { return true }

// namedList returns the list of several values that a refusal's words point to.
func namedList(f nostr.Filter, refusal error) (match.List, bool) {
	words := [...]string{ids: "ids", authors: "author", kinds: "kind", tagValues: "tag"}
	text := strings.ToLower(refusal.Error())
	return longest(f, func(l match.List) bool { return strings.Contains(text, words[dimensionOf(l)]) })
}

func halves(f nostr.Filter, l match.List) nostr.Filters { return chunks(f, l, (l.Len(f)+1)/2) }

func chunks(f nostr.Filter, l match.List, n int) (parts nostr.Filters) {
	for chunk := range slices.Chunk(l.Values(f), n) {
		parts = append(parts, l.With(f, chunk))
	}
	return parts
}
