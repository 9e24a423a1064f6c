package input

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

// A Removal is the evidence that what was at an address is deleted or expired.
type Removal struct {
	Version *nostr.Event    // the newest, if it is among the events: a relay that honours a deletion drops it
	At      nostr.Timestamp // of that version, or of a later deletion by address
}

// RemovalAt reports whether the events show that nothing is current at an address
// because it was removed, rather than because it was never seen.
func (in *Events) RemovalAt(a moot.Address) (r Removal, removed bool) {
	var group []*nostr.Event
	for _, i := range in.index.at(a) {
		group = append(group, in.events[i])
	}
	for _, i := range in.index.related(group...) {
		group = append(group, in.events[i])
	}
	kept, dropped := moot.Current(group, in.opts...)
	for _, ev := range kept {
		if ev.Kind != moot.KindDeletion {
			return Removal{}, false
		}
		if deletion, _ := moot.ParseDeletion(ev); slices.Contains(deletion.Addresses, a) {
			r.At, removed = max(r.At, ev.CreatedAt), true
		}
	}
	for _, d := range dropped { // newest first
		if d.Reason != moot.ReasonForged && d.Event.Kind != moot.KindDeletion {
			return Removal{d.Event, max(r.At, d.Event.CreatedAt)}, true
		}
	}
	return r, removed
}

// IsUncovered reports whether ev is an older copy of something that its author
// has removed at another address, and then rejects it. Without this, deleting the
// copy that is shown would bring back the one before it.
//
// others are the addresses of the same thing in other forms. legacy are those
// that an author may well delete after moving on, so a deletion there counts only
// if the version that it removed is at hand, and is newer than ev.
func (in *Events) IsUncovered(ev *nostr.Event, others, legacy []moot.Address) bool {
	own := moot.AddressOf(ev)
	hides := func(a moot.Address, byDeletionAlone bool) bool {
		if a == own {
			return false
		}
		r, removed := in.removalAt(a)
		if r.Version != nil {
			return r.Version.CreatedAt >= ev.CreatedAt
		}
		return removed && byDeletionAlone && r.At >= ev.CreatedAt
	}
	uncovered := slices.ContainsFunc(others, func(a moot.Address) bool { return hides(a, true) }) ||
		slices.ContainsFunc(legacy, func(a moot.Address) bool { return hides(a, false) })
	if uncovered {
		in.Reject(ev, moot.ReasonDeleted, nil)
	}
	return uncovered
}

// removalAt remembers its answers, since many copies may name one address.
func (in *Events) removalAt(a moot.Address) (Removal, bool) {
	if len(in.index.at(a)) == 0 {
		return Removal{}, false
	}
	known, ok := in.removals[a]
	if !ok {
		if r, removed := in.RemovalAt(a); removed {
			known = &r
		}
		in.removals[a] = known
	}
	if known == nil {
		return Removal{}, false
	}
	return *known, true
}
