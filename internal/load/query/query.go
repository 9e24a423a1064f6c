// Package query builds filters in which an empty list means nothing, never
// everything.
package query

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Query is a filter being built. Its methods return a changed copy.
type Query struct {
	filter  nostr.Filter
	nothing bool
}

// Kinds starts a query for the kinds.
func Kinds(kinds ...int) Query { return Query{}.OfKinds(kinds...) }

// Deletions starts a query for deletions. Without a tag, it finds requests to vanish too.
func Deletions() Query { return Kinds(moot.KindDeletion, wire.KindVanish) }

// OfKinds narrows the query to the kinds.
func (q Query) OfKinds(kinds ...int) Query {
	q.filter.Kinds = slices.Compact(slices.Sorted(slices.Values(kinds)))
	q.nothing = q.nothing || len(kinds) == 0
	return q
}

// AnyKind starts a query that another condition must narrow.
func AnyKind() Query { return Query{} }

// IDs narrows the query to the ids.
func (q Query) IDs(ids ...string) Query {
	q.filter.IDs = q.list(ids)
	return q
}

// Authors narrows the query to the authors.
func (q Query) Authors(keys ...string) Query {
	q.filter.Authors = q.list(keys)
	return q
}

// Tag narrows the query to events with one of the values in a single-letter tag.
func (q Query) Tag(name string, values ...string) Query {
	tags := nostr.TagMap{}
	maps.Copy(tags, q.filter.Tags)
	tags[name] = q.list(values)
	q.filter.Tags = tags
	return q
}

// Refs is [Query.Tag] for addresses.
func (q Query) Refs(name string, addresses ...moot.Address) Query {
	values := make([]string, len(addresses))
	for i, a := range addresses {
		values[i] = a.String()
	}
	return q.Tag(name, values...)
}

// Since narrows the query to events dated at or after t.
func (q Query) Since(t nostr.Timestamp) Query {
	t = max(t, 0)
	q.filter.Since = &t
	return q
}

// Limit asks for the newest n only.
func (q Query) Limit(n int) Query {
	q.filter.Limit = n
	return q
}

// Filters returns the filter, or none if it can match nothing.
func (q Query) Filters() nostr.Filters {
	if q.nothing {
		return nil
	}
	return nostr.Filters{q.filter.Clone()}
}

// list sorts values and drops repeats and empty ones.
func (q *Query) list(values []string) []string {
	list := slices.Compact(slices.Sorted(slices.Values(values)))
	if len(list) > 0 && list[0] == "" {
		list = list[1:]
	}
	q.nothing = q.nothing || len(list) == 0
	return list
}

// At returns filters for the events at the addresses. They may match a few
// more, since a filter cannot pair authors with identifiers.
func At(addresses ...moot.Address) nostr.Filters {
	const batch = 100
	addresses = slices.Compact(slices.SortedFunc(slices.Values(addresses), moot.Address.Compare))
	var filters nostr.Filters
	for len(addresses) > 0 {
		kind := addresses[0].Kind
		var authors, identifiers, unnamed []string
		for n := 0; n < batch && len(addresses) > 0 && addresses[0].Kind == kind; n++ {
			if a := addresses[0]; a.Identifier == "" {
				// "#d":[""] would miss an event that has no d tag.
				unnamed = append(unnamed, a.PubKey)
			} else {
				authors, identifiers = append(authors, a.PubKey), append(identifiers, a.Identifier)
			}
			addresses = addresses[1:]
		}
		filters = append(filters, Kinds(kind).Authors(authors...).Tag("d", identifiers...).Filters()...)
		filters = append(filters, Kinds(kind).Authors(unnamed...).Filters()...)
	}
	return filters
}

// DeletionsAt returns filters for the deletions that name the addresses, and their authors' requests to vanish.
func DeletionsAt(addresses ...moot.Address) (filters nostr.Filters) {
	const batch = 100
	addresses = slices.DeleteFunc(slices.Clone(addresses), moot.Address.IsZero)
	for some := range slices.Chunk(slices.Compact(slices.SortedFunc(slices.Values(addresses), moot.Address.Compare)), batch) {
		var authors []string
		for _, a := range some {
			authors = append(authors, a.PubKey)
		}
		filters = append(filters, Deletions().Authors(authors...).Refs("a", some...).Filters()...)
		filters = append(filters, Kinds(wire.KindVanish).Authors(authors...).Filters()...)
	}
	return filters
}
