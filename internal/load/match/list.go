package match

import (
	"iter"
	"maps"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"
)

// A List names one of a filter's lists, as its JSON does: one of the constants,
// or "#" and a tag's name. Kinds are handled as decimal text.
type List string

// The lists that are not tags.
const (
	IDs     List = "ids"
	Authors List = "authors"
	Kinds   List = "kinds"
)

// Lists returns the lists that f has, in a fixed order.
func Lists(f nostr.Filter) (lists []List) {
	for _, l := range []List{IDs, Authors, Kinds} {
		if l.Len(f) > 0 {
			lists = append(lists, l)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(f.Tags)) {
		lists = append(lists, List("#"+name))
	}
	return lists
}

// IsTag reports whether l is a list of tag values.
func (l List) IsTag() bool { return l[0] == '#' }

// Len returns the length of the list in f.
func (l List) Len(f nostr.Filter) int {
	if l == Kinds {
		return len(f.Kinds)
	}
	return len(l.Values(f))
}

// Values returns the list in f, which must not be changed.
func (l List) Values(f nostr.Filter) []string {
	switch l {
	case IDs:
		return f.IDs
	case Authors:
		return f.Authors
	case Kinds:
		var kinds []string
		for _, kind := range f.Kinds {
			kinds = append(kinds, strconv.Itoa(kind))
		}
		return kinds
	}
	return f.Tags[string(l[1:])]
}

// With returns f with the values in place of the list. Nil leaves the list out,
// so that the filter matches more.
func (l List) With(f nostr.Filter, values []string) nostr.Filter {
	switch l {
	case IDs:
		f.IDs = values
	case Authors:
		f.Authors = values
	case Kinds:
		f.Kinds = nil
		for _, value := range values {
			kind, _ := strconv.Atoi(value) // Values wrote it
			f.Kinds = append(f.Kinds, kind)
		}
	default:
		tags := nostr.TagMap{}
		maps.Copy(tags, f.Tags)
		tags[string(l[1:])] = values
		if values == nil {
			delete(tags, string(l[1:]))
		}
		f.Tags = tags
	}
	return f
}

// Of yields the values by which the list can match ev.
func (l List) Of(ev *nostr.Event) iter.Seq[string] {
	return func(yield func(string) bool) {
		switch l {
		case IDs:
			yield(ev.ID)
		case Authors:
			yield(ev.PubKey)
		case Kinds:
			yield(strconv.Itoa(ev.Kind))
		default:
			for _, tag := range ev.Tags {
				if len(tag) > 1 && tag[0] == string(l[1:]) && !yield(tag[1]) {
					return
				}
			}
		}
	}
}

// Key returns the same text for filters that have the same lists and bounds.
func Key(f nostr.Filter) string {
	key := appendText(nil, f.Search)
	for _, bound := range []*nostr.Timestamp{f.Since, f.Until} {
		if key = append(key, ' '); bound != nil {
			key = strconv.AppendInt(key, int64(*bound), 10)
		}
	}
	key = strconv.AppendInt(append(key, ' '), int64(f.Limit), 10)
	key = strconv.AppendBool(key, f.LimitZero)
	for _, l := range Lists(f) {
		key = appendText(append(key, ' '), string(l))
		for _, value := range slices.Sorted(slices.Values(l.Values(f))) {
			key = appendText(key, value)
		}
	}
	return string(key)
}

func appendText(key []byte, text string) []byte {
	key = strconv.AppendInt(key, int64(len(text)), 10)
	return append(append(key, ':'), text...)
}

// Merge joins the filters that differ only in the list.
func Merge(filters nostr.Filters, l List) nostr.Filters {
	var merged nostr.Filters
	var values [][]string
	places := map[string]int{}
	for _, f := range filters {
		key := strconv.FormatBool(l.Len(f) > 0) + Key(l.With(f, nil))
		i, known := places[key]
		if !known {
			i = len(merged)
			places[key] = i
			merged = append(merged, f)
			values = append(values, nil)
		}
		values[i] = append(values[i], l.Values(f)...)
	}
	for i, f := range merged {
		slices.Sort(values[i])
		merged[i] = l.With(f, slices.Compact(values[i]))
	}
	return merged
}
