package committee

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
)

func (d *Directory) sort() {
	c := collate.New(language.Und, collate.IgnoreCase)
	sortBy(c, d.Committees, func(l Listing) sortKey {
		return sortKey{0, l.Committee.DisplayTitle(), l.Committee.Slug, l.Committee.Author}
	})
	for _, l := range d.Committees {
		sortBy(c, l.Members, func(m Member) sortKey { return sortKey{m.Role.order(), m.Name, m.Slug, m.Author} })
		sortBy(c, l.Openings, func(o Opening) sortKey { return sortKey{0, o.Title, o.Slug, o.Author} })
	}
}

func (r Role) order() int {
	standard := []Role{RoleChair, RoleViceChair, RoleMember}
	if i := slices.Index(standard, r.Canonical()); i >= 0 {
		return i
	}
	return len(standard)
}

// A sortKey has the fields that an item sorts by, in order.
type sortKey struct {
	group              int
	name, slug, author string
}

// sortBy orders names by the Unicode collation algorithm, so that Émile is among the E's.
func sortBy[T any](c *collate.Collator, items []T, describe func(T) sortKey) {
	type keyed struct {
		sortKey
		key  []byte
		item *T
	}
	var buf collate.Buffer
	keys := make([]keyed, len(items))
	for i, item := range items {
		e := describe(item)
		keys[i] = keyed{e, c.KeyFromString(&buf, strings.TrimSpace(e.name)), &item}
	}
	slices.SortFunc(keys, func(a, b keyed) int {
		return cmp.Or(cmp.Compare(a.group, b.group), bytes.Compare(a.key, b.key), strings.Compare(a.slug, b.slug), strings.Compare(a.author, b.author))
	})
	for i, k := range keys {
		items[i] = *k.item
	}
}
