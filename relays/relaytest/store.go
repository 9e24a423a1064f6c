package relaytest

import (
	"slices"
	"sort"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/wire"
)

// A store is a relay's events.
type store struct {
	prune, dropDeletions bool

	entries  []entry // oldest first, once sorted
	unsorted bool
	held     map[string]bool // by JSON text, so that a forgery hides nothing

	// For pruning.
	newest           map[moot.Address]*nostr.Event
	deletedIDs       map[[2]string]bool // by author and id
	deletedAddresses map[moot.Address]nostr.Timestamp
	stale            bool // some entries may be replaced or deleted
}

type entry struct {
	*nostr.Event
	text string
}

// add returns the events to forward.
func (s *store) add(events []*nostr.Event) (forward []entry) {
	if s.held == nil {
		s.held, s.newest = map[string]bool{}, map[moot.Address]*nostr.Event{}
		s.deletedIDs, s.deletedAddresses = map[[2]string]bool{}, map[moot.Address]nostr.Timestamp{}
	}
	for _, ev := range events {
		if ev == nil {
			continue
		}
		e := entry{ev, ev.String()}
		if s.held[e.text] {
			continue
		}
		if s.prune {
			s.apply(ev)
		}
		if s.isGone(ev) || s.dropDeletions && ev.Kind == moot.KindDeletion {
			continue
		}
		forward = append(forward, e)
		if !s.prune || !nostr.IsEphemeralKind(ev.Kind) {
			n := len(s.entries)
			s.unsorted = s.unsorted || n > 0 && wire.NewestFirst(ev, s.entries[n-1].Event) > 0
			s.held[e.text] = true
			s.entries = append(s.entries, e)
		}
	}
	return forward
}

// apply notes what ev replaces or deletes.
func (s *store) apply(ev *nostr.Event) {
	if a := moot.AddressOf(ev); !a.IsZero() {
		old := s.newest[a]
		if old == nil || wire.NewestFirst(ev, old) < 0 {
			s.newest[a], s.stale = ev, s.stale || old != nil
		}
	}
	if deletion, err := moot.ParseDeletion(ev); err == nil {
		s.stale = true
		for _, id := range deletion.IDs {
			s.deletedIDs[[2]string{ev.PubKey, id}] = true
		}
		for _, a := range deletion.Addresses {
			if a.PubKey == ev.PubKey {
				s.deletedAddresses[a] = max(s.deletedAddresses[a], ev.CreatedAt)
			}
		}
	}
}

func (s *store) isGone(ev *nostr.Event) bool {
	if !s.prune || ev.Kind == moot.KindDeletion {
		return false
	}
	a := moot.AddressOf(ev)
	return s.isDeleted(ev) || !a.IsZero() && s.newest[a].ID != ev.ID
}

func (s *store) isDeleted(ev *nostr.Event) bool {
	until, deleted := s.deletedAddresses[moot.AddressOf(ev)]
	return ev.Kind != moot.KindDeletion && (deleted && ev.CreatedAt <= until || s.deletedIDs[[2]string{ev.PubKey, ev.ID}])
}

func (s *store) isReplaced(ev *nostr.Event) bool {
	newest := s.newest[moot.AddressOf(ev)]
	return newest != nil && wire.NewestFirst(newest, ev) < 0
}

func (s *store) remove(events []*nostr.Event) {
	for _, ev := range events {
		if ev != nil {
			delete(s.held, ev.String())
		}
	}
	s.entries = slices.DeleteFunc(s.entries, func(e entry) bool { return !s.held[e.text] })
}

func (s *store) sorted() []entry {
	if s.stale {
		s.entries = slices.DeleteFunc(s.entries, func(e entry) bool { return s.isGone(e.Event) })
	}
	if s.unsorted {
		slices.SortFunc(s.entries, func(a, b entry) int { return wire.TotalOrder(b.Event, a.Event) })
	}
	s.stale, s.unsorted = false, false
	return s.entries
}

// find returns the newest matches, at most limit if that is positive, and whether there are more.
func (s *store) find(f nostr.Filter, limit int) (found []entry, more bool) {
	entries := s.sorted()
	if f.Until != nil {
		entries = entries[:sort.Search(len(entries), func(i int) bool { return entries[i].CreatedAt > *f.Until })]
	}
	matches := match.Filter(f)
	for _, e := range slices.Backward(entries) {
		switch {
		case f.Since != nil && e.CreatedAt < *f.Since:
			return found, false
		case !matches(e.Event):
		case limit > 0 && len(found) == limit:
			return found, true
		default:
			found = append(found, e)
		}
	}
	return found, false
}
