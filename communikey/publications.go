package communikey

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/query"
)

// PublicationFilters asks for what the targetings among events point to.
// Anyone can sign a targeting, so none can make it ask for a key's history.
func PublicationFilters(events []*nostr.Event) nostr.Filters {
	var targetings []*Targeting
	for _, ev := range events {
		if g, err := ParseTargeting(ev); err == nil {
			targetings = append(targetings, &g)
		}
	}
	return publicationFilters(targetings)
}

// A lookup asks for an author's events of one kind that have a value in a tag.
type lookup struct {
	kind          int
	author, value string
}

func publicationFilters(targetings []*Targeting) nostr.Filters {
	var ids []string
	var bySlug, named, unnamed, replaceable []lookup
	for _, g := range targetings {
		r := g.reference()
		at := lookup{r.address.Kind, r.address.PubKey, r.address.Identifier}
		switch {
		case r.id != "":
			ids = append(ids, r.id)
		case r.slug != "":
			bySlug = append(bySlug, lookup{g.Publication.Kind, r.author, r.slug})
		case r.address.IsZero():
		case nostr.IsReplaceableKind(at.kind):
			replaceable = append(replaceable, at)
		case nostr.IsAddressableKind(at.kind) && at.value == "":
			unnamed = append(unnamed, at) // apart, or it would be asked of every author in its batch
		case nostr.IsAddressableKind(at.kind):
			named = append(named, at)
		}
	}
	return slices.Concat(query.AnyKind().IDs(ids...).Filters(),
		lookupFilters("", replaceable), lookupFilters("d", named), lookupFilters("d", unnamed), lookupFilters("h", bySlug))
}

// lookupFilters makes filters that common relays take whole. One large filter would
// be cut along each of its lists, into as many queries as their product.
func lookupFilters(tag string, lookups []lookup) (filters nostr.Filters) {
	const mostKinds = 10
	slices.SortFunc(lookups, func(a, b lookup) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.author, b.author), cmp.Compare(a.value, b.value))
	})
	for lookups = slices.Compact(lookups); len(lookups) > 0; {
		var kinds []int
		var authors, values []string
		for len(lookups) > 0 && len(values) < batch {
			if l := lookups[0]; !slices.Contains(kinds, l.kind) {
				if len(kinds) == mostKinds {
					break
				}
				kinds = append(kinds, l.kind)
			}
			authors, values = append(authors, lookups[0].author), append(values, lookups[0].value)
			lookups = lookups[1:]
		}
		for _, f := range query.Kinds(kinds...).Authors(authors...).Filters() {
			if tag != "" { // not Query.Tag, which drops an empty value
				f.Tags = nostr.TagMap{tag: slices.Compact(slices.Sorted(slices.Values(values)))}
			}
			filters = append(filters, f)
		}
	}
	return filters
}
