package match

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

// An Index is a growing list of events that can be searched without reading
// them all. The zero value is empty. It is not safe for concurrent use.
type Index struct {
	events   []*nostr.Event
	searched int             // grows with the events read, until a further table would pay
	tables   map[List]*table // each is built when a filter first has its list
}

// A table gives, for a value, the places of the events that have it.
type table struct {
	places map[string][]int
	filled int
}

// Add adds events.
func (x *Index) Add(events ...*nostr.Event) { x.events = append(x.events, events...) }

// All returns the events in the order in which they were added.
func (x *Index) All() []*nostr.Event { return slices.Clip(x.events) }

// Find returns the events that match any of the filters, whatever their limits,
// in the order in which they were added.
func (x *Index) Find(filters ...nostr.Filter) []*nostr.Event {
	var places []int
	for _, f := range filters {
		if Nothing(f) {
			continue
		}
		candidates := x.candidates(f)
		// With one list, its table has answered the whole filter.
		if len(Lists(f)) != 1 || f.Since != nil || f.Until != nil {
			matches := Filter(f)
			candidates = slices.DeleteFunc(candidates, func(i int) bool { return !matches(x.events[i]) })
		}
		places = append(places, candidates...)
	}
	if len(places) == 0 {
		return nil
	}
	slices.Sort(places)
	places = slices.Compact(places)
	found := make([]*nostr.Event, len(places))
	for k, i := range places {
		found[k] = x.events[i]
	}
	return found
}

// candidates looks f up by the list that gives the fewest events.
func (x *Index) candidates(f nostr.Filter) (places []int) {
	var best List
	fewest := len(x.events) + 1
	// A table costs a pass over the events, and that of the kinds costs least.
	lists := Lists(f)
	if i := slices.Index(lists, Kinds); i > 0 {
		lists[0], lists[i] = lists[i], lists[0]
	}
	for _, l := range lists {
		if best != "" && fewest <= len(x.events)/8 && x.tables[l] == nil && x.searched < len(x.events) {
			break
		}
		n, t := 0, x.table(l)
		for _, value := range l.Values(f) {
			n += len(t.places[value])
		}
		if n < fewest {
			best, fewest = l, n
		}
	}
	if best == "" {
		for i := range x.events {
			places = append(places, i)
		}
		return places
	}
	for _, value := range best.Values(f) {
		places = append(places, x.tables[best].places[value]...)
	}
	x.searched += len(places) / 8
	slices.Sort(places)
	return slices.Compact(places)
}

func (x *Index) table(l List) *table {
	if x.tables == nil {
		x.tables = map[List]*table{}
	}
	t := x.tables[l]
	if t == nil {
		t = &table{places: map[string][]int{}}
		x.tables[l] = t
	}
	// Events in a row often have the same value, which then costs one lookup.
	var last string
	var run []int
	for ; t.filled < len(x.events); t.filled++ {
		if l == Kinds && run != nil && x.events[t.filled].Kind == x.events[t.filled-1].Kind {
			run = append(run, t.filled) // without writing the number out
			continue
		}
		for value := range l.Of(x.events[t.filled]) {
			if run == nil || value != last {
				if run != nil {
					t.places[last] = run
				}
				last, run = value, t.places[value]
			}
			run = append(run, t.filled)
		}
	}
	if run != nil {
		t.places[last] = run
	}
	return t
}
