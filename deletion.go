package moot

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// KindDeletion is the kind of a [Deletion].
const KindDeletion = 5

// A Deletion asks that some of its author's own events be forgotten (NIP-09).
// It revokes an award and rescinds a ban. Make one with [Delete].
type Deletion struct {
	Meta
	IDs       []string  // single events
	Addresses []Address // every version up to the time of the request
	Kinds     []int     // of the events named
	Reason    string

	// Known only to Delete.
	owners []string
	newest nostr.Timestamp
}

// Delete returns the request that deletes the events, each by id and, where it
// has one, by address. For a parsed model pass its Event. Nil entries are
// passed over. Signing it with any key but their author's is an error, since it
// would do nothing.
func Delete(events ...*nostr.Event) Deletion {
	var d Deletion
	for _, ev := range events {
		if ev == nil {
			continue
		}
		d.IDs = append(d.IDs, ev.ID)
		if a := AddressOf(ev); !a.IsZero() {
			d.Addresses = append(d.Addresses, a)
			d.newest = max(d.newest, ev.CreatedAt)
		}
		d.Kinds = append(d.Kinds, ev.Kind)
		d.owners = append(d.owners, ev.PubKey)
	}
	slices.Sort(d.Kinds)
	d.Kinds, d.owners = slices.Compact(d.Kinds), slices.Compact(d.owners)
	return d
}

// DeleteAll is [Delete] for a parsed model, and for every other copy of it. Some
// things have several forms, each at its own address, and deleting only the copy
// that is shown leaves the others on the relays. Those models have a method
// Copies() []Address, which DeleteAll calls.
func DeleteAll(m Model) Deletion {
	source := sourceOf(m)
	d := Delete(source)
	if several, ok := m.(interface{ Copies() []Address }); ok && source != nil {
		for _, a := range several.Copies() {
			if !slices.Contains(d.Addresses, a) {
				d.Addresses = append(d.Addresses, a)
				d.Kinds = append(d.Kinds, a.Kind)
			}
		}
		slices.Sort(d.Kinds)
		d.Kinds, d.newest = slices.Compact(d.Kinds), source.CreatedAt
	}
	return d
}

// DeletionFilters asks for the requests that could delete the events, and their authors'
// requests to vanish. Specs tend to leave this query out, and relays need not honour deletions. It names
// the events' authors, so that a stranger's requests cannot crowd theirs out.
func DeletionFilters(events []*nostr.Event) nostr.Filters {
	events = slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool {
		return ev == nil || wire.IsDeletion(ev) || !wire.IsHex(ev.ID, 64) || !wire.IsHex(ev.PubKey, 64)
	})
	var ids, addresses []deletable
	var authors []string
	for _, ev := range events {
		if ev.Kind != nostr.KindGiftWrap { // whose key is thrown away
			authors = append(authors, ev.PubKey)
		}
		ids = append(ids, deletable{ev.PubKey, ev.ID})
		if a := AddressOf(ev); !a.IsZero() {
			addresses = append(addresses, deletable{ev.PubKey, a.String()})
		}
	}
	filters := append(deletionFilters("e", ids), deletionFilters("a", addresses)...)
	slices.Sort(authors)
	for some := range slices.Chunk(slices.Compact(authors), 500) { // the most authors that relays commonly take
		filters = append(filters, nostr.Filter{Kinds: []int{wire.KindVanish}, Authors: some})
	}
	return filters
}

type deletable struct{ author, name string }

func deletionFilters(tag string, all []deletable) (filters nostr.Filters) {
	const batch = 100 // the most tag values that relays commonly take
	slices.SortFunc(all, func(a, b deletable) int { return cmp.Or(cmp.Compare(a.author, b.author), cmp.Compare(a.name, b.name)) })
	for some := range slices.Chunk(slices.Compact(all), batch) {
		var authors, names []string
		for _, d := range some {
			authors, names = append(authors, d.author), append(names, d.name)
		}
		filters = append(filters, nostr.Filter{Kinds: []int{KindDeletion}, Authors: slices.Compact(authors), Tags: nostr.TagMap{tag: names}})
	}
	return filters
}

func (d *Deletion) table(t *wire.Table) {
	d.bind(t, KindDeletion)
	wire.Repeated(t, "e", &d.IDs, wire.Hex)
	wire.Repeated(t, "a", &d.Addresses, addressType)
	wire.Repeated(t, "k", &d.Kinds, wire.KindNumber)
	t.Content(&d.Reason)
	t.Need(len(d.IDs)+len(d.Addresses) > 0, "e", "", "is required when there is no a")
	for _, owner := range d.owners {
		t.Check(t.Draft() || owner == t.Event().PubKey, "pubkey", owner, "is the only key that can delete its events")
	}
}

// follows makes Sign date the request no earlier than the versions it is to cover.
func (d Deletion) follows() nostr.Timestamp { return max(d.CreatedAt, d.newest-1) }

// ParseDeletion reads a kind 5 event.
func ParseDeletion(ev *nostr.Event) (Deletion, error) { return wire.Parse(ev, (*Deletion).table) }

// Validate implements [Model].
func (d Deletion) Validate() error { return wire.Validate(d, (*Deletion).table) }

// Build implements [Model].
func (d Deletion) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(d, author, at, (*Deletion).table)
}
