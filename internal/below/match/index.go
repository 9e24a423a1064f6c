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
		matches := Filter(f)
		for _, i := range x.candidates(f) {
			if matches(x.events[i]) {
				places = append(places, i)
			}
		}
	}
	slices.Sort(places)
	var found []*nostr.Event
	for _, i := range slices.Compact(places) {
		found = append(found, x.events[i])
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
	for ; t.filled < len(x.events); t.filled++ {
		for value := range l.Of(x.events[t.filled]) {
			t.places[value] = append(t.places[value], t.filled)
		}
	}
	return t
}
