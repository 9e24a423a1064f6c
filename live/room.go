package live

import (
	"fmt"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

var errFull = fmt.Errorf("%w: the view holds as much as its limits allow", moot.ErrTooLarge)

// A room is a share of a view's memory. Each has a limit of its own, so that a
// flood of one sort of event cannot keep out another, such as the ban that ends it.
type room int8

const (
	spare      room = iota // what does not count now; see trim
	forAnyone              // what anyone may write
	forReports             // anyone's, which may be bans
	forFeed
	forAuthority // what named authors write besides, such as awards
	forDeletions
	forBans
)

func (s *eventSet) roomOf(ev *nostr.Event, n need) room {
	switch anyone := n.authors == nil && n.filter.Authors == nil && n.filter.IDs == nil; {
	case ev.Kind == nostr.KindReporting && anyone && s.shares[share{forAuthority, ev.PubKey}].events == 0:
		return forReports
	case ev.Kind == nostr.KindReporting:
		return forBans
	case anyone:
		return forAnyone
	case wire.IsDeletion(ev):
		return forDeletions
	case n.feed:
		return forFeed
	}
	return forAuthority
}

// A share is one author's events in one room.
type share struct {
	room   room
	author string
}

// hasRoom reports whether an event that counts can be added. The second half of a
// room for named authors is kept for those who hold little of it, so no one author can fill it.
func (s *eventSet) hasRoom(r room, ev *nostr.Event, limit size) bool {
	held := s.rooms[r]
	switch {
	case r < forFeed && !held.exceeds(limit, 1), r >= forFeed && !held.exceeds(limit, 2):
		return true
	case s.newest[moot.AddressOf(ev)] != nil: // it takes that one's place at the next load
		return !s.isSuperseded(ev) && isDue(ev)
	}
	little := size{max(limit.events/10, 2), limit.bytes / 10}
	return r >= forFeed && !held.exceeds(limit, 4) && !s.shares[share{r, ev.PubKey}].exceeds(little, 1)
}

func isDue(ev *nostr.Event) bool {
	return !ev.CreatedAt.Time().After(nostr.Now().Time().Add(moot.MaxClockSkew))
}

func (s *eventSet) isSuperseded(ev *nostr.Event) bool {
	newest := s.newest[moot.AddressOf(ev)]
	return newest != nil && wire.NewestFirst(newest.Event, ev) < 0
}

// count adds an entry to its room's account, or with a sign of -1 takes it out.
func (s *eventSet) count(e *entry, sign int) {
	if e.dropped {
		s.dropped += sign
		return
	}
	s.rooms[e.room].add(e.Event, sign)
	if e.room >= forFeed {
		key := share{e.room, e.PubKey}
		held := s.shares[key]
		if held.add(e.Event, sign); held.events == 0 {
			delete(s.shares, key)
		} else {
			s.shares[key] = held
		}
	}
	switch a := moot.AddressOf(e.Event); {
	case a.IsZero() || e.room == spare:
	case sign < 0 && s.newest[a] == e:
		delete(s.newest, a)
	case sign > 0 && !s.isSuperseded(e.Event) && isDue(e.Event):
		s.newest[a] = e
	}
}

// resettle moves each entry to the room for which a load asked. From a room that is
// filling up it lets go of old versions, as a relay would. The store keeps them.
func (s *eventSet) resettle(limit size) {
	var moved []*entry
	for _, p := range []*part{&s.main, &s.spare} {
		moved = append(moved, s.take(p, func(e *entry) bool { return !e.dropped && (e.asked == spare) != (e.room == spare) })...)
	}
	for _, e := range moved {
		e.room = e.asked
		s.add(e)
	}
	for _, e := range s.main.entries {
		if e.asked != e.room && !e.dropped {
			s.count(e, -1)
			e.room = e.asked
			s.count(e, 1)
		}
		e.asked = spare
	}
	if s.dropped > limit.events {
		s.take(&s.main, func(e *entry) bool { return e.dropped && s.dropped > limit.events/2 })
	}
	if rooms := s.rooms; slices.ContainsFunc(rooms[forAnyone:], func(held size) bool { return held.exceeds(limit, 1) }) {
		for _, e := range s.take(&s.main, func(e *entry) bool { return rooms[e.room].exceeds(limit, 1) && s.isSuperseded(e.Event) }) {
			if a := moot.AddressOf(e.Event); s.churning[a].IsZero() {
				s.churning[a] = time.Now()
			}
		}
	}
}
