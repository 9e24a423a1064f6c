package moot

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/option"
	"github.com/nostrmoot/moot/internal/wire"
)

// Current sorts events into those that still stand and those that are forged,
// repeated, replaced by a newer version, deleted by their author or expired.
// Both lists are newest first, and the same whatever the order of events. Nil
// entries are passed over. Deletion requests stand like other events.
//
// Of two versions in one second the lower id wins. When the newest version is
// deleted or expired no older one comes back, since relays have usually
// discarded it and readers would disagree.
func Current(events []*nostr.Event, opts ...Option) (kept []*nostr.Event, dropped []Rejection) {
	set := option.Apply(opts)
	now := set.Now()
	events = sortNewestFirst(events)
	errs := make([]error, len(events))
	if !set.Verified {
		errs = VerifyAll(events)
	}

	var deletions deletionSet
	for i, ev := range events {
		if ev.Kind == KindDeletion && errs[i] == nil && !expired(ev, now) {
			deletions.add(ev)
		}
	}

	var previous *nostr.Event
	seen := map[Address]bool{}
	kept = events[:0]
	for i, ev := range events {
		reason := ReasonForged
		if errs[i] == nil {
			address := AddressOf(ev)
			switch {
			case previous != nil && previous.CreatedAt == ev.CreatedAt && previous.ID == ev.ID:
				reason = ReasonDuplicate
			case !address.IsZero() && seen[address]:
				reason = ReasonSuperseded
			case deletions.covers(ev, address):
				reason = ReasonDeleted
			case expired(ev, now):
				reason = ReasonExpired
			default:
				reason = ""
			}
			if previous = ev; !address.IsZero() {
				seen[address] = true
			}
		}
		if reason == "" {
			kept = append(kept, ev)
		} else {
			dropped = append(dropped, Rejection{ev, reason, errs[i]})
		}
	}
	return kept, dropped
}

// sortNewestFirst returns a sorted copy without nil entries. It sorts keys
// rather than pointers, to spare a cache miss in each comparison.
func sortNewestFirst(events []*nostr.Event) []*nostr.Event {
	type key struct {
		at    nostr.Timestamp
		id    uint64 // the first eight bytes
		index int
	}
	keys := make([]key, 0, len(events))
	for i, ev := range events {
		if ev == nil {
			continue
		}
		var id uint64
		for k := range min(8, len(ev.ID)) {
			id |= uint64(ev.ID[k]) << (56 - 8*k)
		}
		keys = append(keys, key{ev.CreatedAt, id, i})
	}
	slices.SortFunc(keys, func(a, b key) int {
		switch {
		case a.at != b.at:
			return cmp.Compare(b.at, a.at)
		case a.id != b.id:
			return cmp.Compare(a.id, b.id)
		}
		return wire.TotalOrder(events[a.index], events[b.index])
	})
	sorted := make([]*nostr.Event, len(keys))
	for i, k := range keys {
		sorted[i] = events[k.index]
	}
	return sorted
}

// expired applies NIP-40. An unreadable time is no expiry.
func expired(ev *nostr.Event, now nostr.Timestamp) bool {
	value := wire.Value(ev.Tags, "expiration")
	if value == "" {
		return false
	}
	at, err := wire.ParseTime(value)
	return err == nil && now >= at
}

// A deletionSet is what a set of requests has deleted. Keys include the author,
// so a request can never reach another's event.
type deletionSet struct {
	ids       map[[2]string]bool
	addresses map[Address]nostr.Timestamp
}

func (d *deletionSet) add(request *nostr.Event) {
	if d.ids == nil {
		d.ids, d.addresses = map[[2]string]bool{}, map[Address]nostr.Timestamp{}
	}
	for _, tag := range request.Tags {
		switch wire.At(tag, 0) {
		case "e":
			d.ids[[2]string{request.PubKey, wire.At(tag, 1)}] = true
		case "a":
			if a, err := splitAddress(wire.At(tag, 1)); err == nil && a.PubKey == request.PubKey {
				d.addresses[a] = max(d.addresses[a], request.CreatedAt)
			}
		}
	}
}

func (d *deletionSet) covers(ev *nostr.Event, address Address) bool {
	if d.ids == nil || ev.Kind == KindDeletion {
		return false
	}
	until, named := d.addresses[address]
	return named && ev.CreatedAt <= until || d.ids[[2]string{ev.PubKey, ev.ID}]
}
