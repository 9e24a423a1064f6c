package input

import (
	"iter"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Removal is the evidence that what was at an address is deleted or expired.
type Removal struct {
	Version *nostr.Event    // the newest, if it is among the events: a relay that honours a deletion drops it
	At      nostr.Timestamp // of that version, or of a later deletion by address
	// Unseen says that the deletion was of a version that is not among the events.
	Unseen bool
}

// RemovalAt reports whether the events show that nothing is current at an address
// because it was removed, rather than because it was never seen.
func (in *Events) RemovalAt(a moot.Address) (r Removal, removed bool) {
	var versions, deletions []*nostr.Event
	for _, i := range in.index.at(a) {
		if ev := in.events[i]; !wire.IsDeletion(ev) {
			versions = append(versions, ev)
		} else if in.isEffective(ev) {
			deletions = append(deletions, ev)
		}
	}
	var last *nostr.Event
	if deletions != nil {
		last = slices.MinFunc(deletions, wire.NewestFirst)
		r.At = last.CreatedAt
	}
	if versions = in.valid(versions); len(versions) == 0 {
		r.Unseen = last != nil
		return r, r.Unseen
	}
	r.Version = slices.MinFunc(versions, wire.NewestFirst)
	byID := in.index.deletionsOf(r.Version)
	deletedByID := slices.ContainsFunc(byID, func(i int) bool { return in.isEffective(in.events[i]) })
	if !deletedByID && (last == nil || r.At < r.Version.CreatedAt) && in.isEffective(r.Version) {
		return Removal{}, false
	}
	r.Unseen = last != nil && !deletedByID && in.namesIDs(last)
	r.At = max(r.At, r.Version.CreatedAt)
	return r, true
}

// facts are what is remembered of an event, since one deletion may name many addresses.
type facts struct{ effective, namesIDs bool }

func (in *Events) factsOf(ev *nostr.Event) facts {
	known, ok := in.facts.Load(ev)
	if !ok {
		kept, _ := moot.Current([]*nostr.Event{ev}, in.opts...)
		known = facts{kept != nil, wire.Has(ev.Tags, "e")}
		in.facts.Store(ev, known)
	}
	return known.(facts)
}

// isEffective reports whether ev, taken alone, is valid and has not expired.
func (in *Events) isEffective(ev *nostr.Event) bool { return in.factsOf(ev).effective }

func (in *Events) namesIDs(ev *nostr.Event) bool { return in.factsOf(ev).namesIDs }

// WouldComeBack reports whether ev is an older copy of something that its author
// has removed at another address, and then rejects it. Without this, deleting the
// copy that is shown would bring back the one before it.
//
// others are the addresses of the same thing in other forms. legacy are those
// that an author may well delete after moving on, so a deletion there counts only
// if the version that it removed is at hand, and is newer than ev.
func (in *Events) WouldComeBack(ev *nostr.Event, others, legacy []moot.Address) bool {
	own := moot.AddressOf(ev)
	hides := func(a moot.Address, byDeletionAlone bool) bool {
		if a == own {
			return false
		}
		r, removed := in.removalAt(a)
		return removed && (r.Version != nil && r.Version.CreatedAt >= ev.CreatedAt || r.Unseen && byDeletionAlone && r.At >= ev.CreatedAt)
	}
	hidden := slices.ContainsFunc(others, func(a moot.Address) bool { return hides(a, true) }) ||
		slices.ContainsFunc(legacy, func(a moot.Address) bool { return hides(a, false) })
	if hidden {
		in.Reject(ev, moot.ReasonDeleted, nil)
	}
	return hidden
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

// Removed is the newest deleted or expired event of each of some things.
type Removed[K comparable] struct {
	in     *Events
	newest map[K]*nostr.Event
}

// RemovedBy is for things that have several events, of which the newest counts, such as a
// key's vouches for another. It looks at the authors' events that are not current, and
// thingOf says which each is of. One that is dated in the future has replaced nothing yet.
func RemovedBy[K comparable](in *Events, authors iter.Seq[string], current []*nostr.Event, thingOf func(*nostr.Event) (K, bool)) Removed[K] {
	r, isCurrent := Removed[K]{in, map[K]*nostr.Event{}}, Set(current...)
	things := map[*nostr.Event]K{}
	var events []*nostr.Event
	for key := range authors {
		for ev := range in.UnverifiedBy(key) {
			if isCurrent[ev] || wire.IsDeletion(ev) || in.IsFuture(ev) {
				continue
			}
			if thing, ok := thingOf(ev); ok {
				things[ev], events = thing, append(events, ev)
			}
		}
	}
	for _, i := range in.index.related(events...) {
		if _, twice := things[in.events[i]]; !twice {
			events = append(events, in.events[i])
		}
	}
	_, dropped := moot.Current(events, in.opts...)
	for _, d := range slices.Backward(dropped) { // oldest first
		if thing, ok := things[d.Event]; ok && (d.Reason == moot.ReasonDeleted || d.Reason == moot.ReasonExpired) {
			r.newest[thing] = d.Event
		}
	}
	return r
}

// Hides reports whether a removed event had replaced ev, and then rejects ev. Otherwise
// deleting the one that is shown would bring back the one before it.
func (r Removed[K]) Hides(thing K, ev *nostr.Event) bool {
	hides := r.newest[thing] != nil && wire.NewestFirst(r.newest[thing], ev) < 0
	if hides {
		r.in.Reject(ev, moot.ReasonDeleted, nil)
	}
	return hides
}
