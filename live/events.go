package live

import (
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/wire"
)

// A size is an amount of events.
type size struct{ events, bytes int }

func (s *size) add(ev *nostr.Event, sign int) {
	s.events += sign
	s.bytes += sign * page.Size(ev)
}

func (s size) exceeds(limit size, times int) bool {
	return s.events/times >= limit.events || s.bytes/times >= limit.bytes
}

// An entry is a valid event in memory.
type entry struct {
	*nostr.Event
	arrived int64
	absent  []int // the relays that were found not to have it
	dropped bool  // so it does not count
	spared  bool  // it was lost with too many others to have been deleted
	saved   bool
	room    room
	asked   room // scratch for sorting
}

// An eventSet is a view's events.
type eventSet struct {
	byID map[string]*entry
	// A few events that do not count are kept, since a stranger may be admitted
	// next. They are apart, so that they come and go without touching the rest.
	main, spare part

	rooms    [forBans + 1]size
	shares   map[share]size
	newest   map[moot.Address]*entry
	churning map[moot.Address]time.Time // when each was last saved; see save
	dropped  int
}

func newEventSet() eventSet {
	return eventSet{byID: map[string]*entry{}, shares: map[share]size{}, newest: map[moot.Address]*entry{}, churning: map[moot.Address]time.Time{}}
}

type part struct {
	entries []*entry // in the order of arrival
	index   match.Index
}

func (s *eventSet) partOf(e *entry) *part {
	if e.room == spare {
		return &s.spare
	}
	return &s.main
}

func (s *eventSet) add(e *entry) {
	p := s.partOf(e)
	s.byID[e.ID], p.entries = e, append(p.entries, e)
	p.index.Add(e.Event)
	s.count(e, 1)
}

// take removes from a part, and returns, the entries that pass the test.
func (s *eventSet) take(p *part, test func(*entry) bool) (taken []*entry) {
	p.entries = slices.DeleteFunc(p.entries, func(e *entry) bool {
		if !test(e) {
			return false
		}
		taken = append(taken, e)
		delete(s.byID, e.ID)
		s.count(e, -1)
		return true
	})
	if taken != nil {
		p.index = match.Index{}
		for _, e := range p.entries {
			p.index.Add(e.Event)
		}
	}
	return taken
}

// find returns the matching events in no order, or with a limit the newest.
func (s *eventSet) find(f nostr.Filter) []*nostr.Event {
	found := append(s.main.index.Find(f), s.spare.index.Find(f)...)
	if s.dropped > 0 {
		found = slices.DeleteFunc(found, func(ev *nostr.Event) bool { return s.byID[ev.ID].dropped })
	}
	if f.Limit > 0 && len(found) > f.Limit {
		slices.SortFunc(found, wire.NewestFirst)
		return found[:f.Limit]
	}
	return found
}
