package moot

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// A sortKey stands for an event while sorting, to spare a cache miss in each comparison.
type sortKey struct {
	at    nostr.Timestamp
	id    uint64 // the first eight bytes
	index int
}

// newestFirst returns the keys of all but the nil entries, in wire.TotalOrder.
func newestFirst(events []*nostr.Event) []sortKey {
	keys := make([]sortKey, 0, len(events))
	for i, ev := range events {
		if ev == nil {
			continue
		}
		var id uint64
		for k := range min(8, len(ev.ID)) {
			id |= uint64(ev.ID[k]) << (56 - 8*k)
		}
		keys = append(keys, sortKey{ev.CreatedAt, id, i})
	}
	slices.SortFunc(keys, func(a, b sortKey) int {
		switch {
		case a.at != b.at:
			return cmp.Compare(b.at, a.at)
		case a.id != b.id:
			return cmp.Compare(a.id, b.id)
		}
		return wire.TotalOrder(events[a.index], events[b.index])
	})
	return keys
}
