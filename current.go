package moot

import (
	"math/bits"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
)

// Current sorts events into those that are current and those that are forged,
// repeated, replaced by a newer version, deleted by their author or expired.
// Both lists are newest first, and the same whatever the order of events. Nil
// entries are passed over. Deletion requests are kept like other events. A request to
// vanish from all relays (NIP-62) deletes its author's events up to its own second.
//
// Of two versions in one second the lower id wins. When the newest version is
// deleted or expired no older one comes back, since relays have usually
// discarded it and readers would disagree.
func Current(events []*nostr.Event, opts ...Option) (kept []*nostr.Event, dropped []Rejection) {
	set := option.Apply(opts)
	errs := make([]error, len(events))
	if !set.Verified {
		errs = set.Verdicts.Verify(events, VerifyAll)
	}
	verdicts, order := judgeAlone(events, errs, set), newestFirst(events)
	judgeTogether(events, verdicts, order)

	for _, k := range order {
		if v := verdicts[k.index]; v&^versioned != 0 {
			dropped = append(dropped, Rejection{events[k.index], v.reason(), errs[k.index]})
		} else if !set.InputOrder {
			kept = append(slices.Grow(kept, len(order)-len(kept)-len(dropped)), events[k.index])
		}
	}
	for i, ev := range events {
		if set.InputOrder && ev != nil && verdicts[i]&^versioned == 0 {
			kept = append(slices.Grow(kept, len(order)-len(kept)-len(dropped)), ev)
		}
	}
	return kept, dropped
}

// A verdict is all that is known against an event, the gravest in the lowest bit.
type verdict uint8

const (
	isForged verdict = 1 << iota
	isDuplicate
	isSuperseded
	isDeleted
	isExpired
	versioned // no fault: it has an address
)

func (v verdict) reason() Reason {
	return [...]Reason{ReasonForged, ReasonDuplicate, ReasonSuperseded, ReasonDeleted, ReasonExpired}[bits.TrailingZeros8(uint8(v))]
}

// judgeAlone finds what needs no sorting. It goes in the order given, which is
// usually that of memory: on a large slice, cache misses are most of the cost.
func judgeAlone(events []*nostr.Event, errs []error, set option.Set) []verdict {
	verdicts, now := make([]verdict, len(events)), set.Now()
	var deletions deletionSet
	for i, ev := range events {
		switch {
		case ev == nil || errs[i] != nil:
			verdicts[i] = isForged
			continue
		case expired(ev, now):
			verdicts[i] = isExpired
		case wire.IsDeletion(ev):
			// A log's address is shared by all its entries, and Delete names it beside the one that is meant.
			deletions.add(ev, !set.EveryVersion || !wire.Has(ev.Tags, "e"))
		}
		if !set.EveryVersion && (nostr.IsReplaceableKind(ev.Kind) || nostr.IsAddressableKind(ev.Kind)) {
			verdicts[i] |= versioned
		}
	}
	for i, ev := range events {
		if verdicts[i] != isForged && deletions.covers(ev) {
			verdicts[i] |= isDeleted
		}
	}
	return verdicts
}

// judgeTogether finds the copies and older versions among the genuine events.
func judgeTogether(events []*nostr.Event, verdicts []verdict, order []sortKey) {
	places, versions := make([]int, len(events)), 0
	previous := sortKey{index: -1}
	for place, k := range order {
		places[k.index] = place
		switch v := verdicts[k.index]; {
		case v == isForged:
			continue
		case previous.index >= 0 && previous.at == k.at && previous.id == k.id && events[previous.index].ID == events[k.index].ID:
			verdicts[k.index] |= isDuplicate
		case v&versioned != 0:
			versions++
		}
		previous = k
	}
	newest := make(map[Address]int, versions)
	for i, v := range verdicts {
		if v&versioned == 0 || v&isDuplicate != 0 {
			continue
		}
		address := AddressOf(events[i])
		rival, ok := newest[address]
		switch {
		case !ok:
			newest[address] = i
		case places[rival] < places[i]:
			verdicts[i] |= isSuperseded
		default:
			verdicts[rival], newest[address] = verdicts[rival]|isSuperseded, i
		}
	}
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
	branches  map[Address]nostr.Timestamp // those addresses at which a Communikey would be deleted
	vanished  map[string]nostr.Timestamp
}

func (d *deletionSet) add(request *nostr.Event, byAddress bool) {
	if d.ids == nil {
		d.ids, d.addresses = map[[2]string]bool{}, map[Address]nostr.Timestamp{}
		d.branches, d.vanished = map[Address]nostr.Timestamp{}, map[string]nostr.Timestamp{}
	}
	if request.Kind != KindDeletion {
		d.vanished[request.PubKey] = max(d.vanished[request.PubKey], request.CreatedAt)
		return
	}
	branch := wire.DeletedBranch(request)
	for _, tag := range request.Tags {
		switch wire.At(tag, 0) {
		case "e":
			d.ids[[2]string{request.PubKey, wire.At(tag, 1)}] = true
		case "a":
			if a, err := wire.ParseAddress[Address](wire.At(tag, 1)); err == nil && byAddress && a.PubKey == request.PubKey {
				d.addresses[a] = max(d.addresses[a], request.CreatedAt)
				if a.Kind == wire.KindBranch && tag[1] == branch {
					d.branches[a] = max(d.branches[a], request.CreatedAt)
				}
			}
		}
	}
}

func (d *deletionSet) covers(ev *nostr.Event) bool {
	if d.ids == nil || wire.IsDeletion(ev) {
		return false
	}
	if until, vanished := d.vanished[ev.PubKey]; vanished && ev.CreatedAt <= until {
		return true
	}
	if wire.IsBranch(ev) {
		until, named := d.branches[AddressOf(ev)]
		return named && ev.CreatedAt <= until
	}
	until, named := d.addresses[AddressOf(ev)]
	return named && ev.CreatedAt <= until || d.ids[[2]string{ev.PubKey, ev.ID}]
}
