package input

import (
	"iter"
	"slices"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// An index groups the unverified events by author, so that a resolver reads only
// those of the authors who matter. Places are indexes into the input.
type index struct {
	events  []*nostr.Event
	numbers map[string]int32 // into authors, by key
	authors []author
	entries []entry // by place

	// Only an event's author can replace or delete it, so these are filled author by author.
	mu        sync.Mutex
	byAddress map[moot.Address][]int // versions, and deletions by address
	byID      map[[2]string][]int    // deletions, by author and id
	vanishes  map[string][]int       // by author
}

type author struct {
	last     int32 // the place of their last event
	hasEdits bool  // deletions, or events with addresses
	isRead   bool  // into byAddress and byID
}

type entry struct {
	author   int32
	previous int32 // the place of the author's event before it, or -1
}

func newIndex(events []*nostr.Event) *index {
	x := &index{
		events: events, numbers: make(map[string]int32, len(events)/4), entries: make([]entry, len(events)),
		byAddress: map[moot.Address][]int{}, byID: map[[2]string][]int{}, vanishes: map[string][]int{},
	}
	for i, ev := range WithAuthors(events) {
		n, known := x.numbers[ev.PubKey]
		if !known {
			n = int32(len(x.authors))
			x.numbers[ev.PubKey] = n
			x.authors = Append(x.authors, author{last: -1})
		}
		a := &x.authors[n]
		x.entries[i] = entry{n, a.last}
		a.last = int32(i)
		a.hasEdits = a.hasEdits || wire.IsDeletion(ev) || nostr.IsReplaceableKind(ev.Kind) || nostr.IsAddressableKind(ev.Kind)
	}
	return x
}

// AuthorNumbers gives the authors of selected events as small numbers, which are
// cheaper to look up than keys. It is fastest for those of [Events.SelectUnsorted].
func (in *Events) AuthorNumbers(events []*nostr.Event) []int32 {
	numbers := make([]int32, 0, len(events))
	for i, ev := range in.events {
		if len(numbers) < len(events) && ev == events[len(numbers)] {
			numbers = append(numbers, in.index.entries[i].author)
		}
	}
	for _, ev := range events[len(numbers):] {
		numbers = append(numbers, in.index.numbers[ev.PubKey])
	}
	return numbers
}

// by yields the places of a key's events.
func (x *index) by(key string) iter.Seq[int] {
	return func(yield func(int) bool) {
		if n, known := x.numbers[key]; known {
			for i := x.authors[n].last; i >= 0 && yield(int(i)); {
				i = x.entries[i].previous
			}
		}
	}
}

// related returns the places of the events that could replace or delete these.
func (x *index) related(events ...*nostr.Event) (places []int) {
	x.mu.Lock()
	defer x.mu.Unlock()
	// A list of several is read once, however many versions or copies name it.
	addresses, ids := map[moot.Address]bool{}, map[[2]string]bool{}
	for _, ev := range events {
		x.read(ev.PubKey)
		if all := [2]string{ev.PubKey}; len(x.vanishes[ev.PubKey]) > 0 && !ids[all] {
			places, ids[all] = append(places, x.vanishes[ev.PubKey]...), true
		}
		if a := moot.AddressOf(ev); !a.IsZero() && !addresses[a] {
			places = append(places, x.byAddress[a]...)
			if len(x.byAddress[a]) > 1 {
				addresses[a] = true
			}
		}
		if id := [2]string{ev.PubKey, ev.ID}; len(x.byID[id]) > 0 && !ids[id] {
			places = append(places, x.byID[id]...)
			ids[id] = true
		}
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// at returns the places of the versions at an address, and of the deletions that cover it.
func (x *index) at(a moot.Address) []int {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.read(a.PubKey)
	return append(slices.Clip(x.byAddress[a]), x.vanishes[a.PubKey]...)
}

// deletionsOf returns the places of the deletions that name ev by id.
func (x *index) deletionsOf(ev *nostr.Event) []int {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.read(ev.PubKey)
	return x.byID[[2]string{ev.PubKey, ev.ID}]
}

func (x *index) read(key string) {
	n, known := x.numbers[key]
	if !known || x.authors[n].isRead {
		return
	}
	x.authors[n].isRead = true
	for i := range x.by(key) {
		ev := x.events[i]
		if a := moot.AddressOf(ev); !a.IsZero() {
			x.byAddress[a] = append(x.byAddress[a], i)
		}
		if wire.IsVanish(ev) {
			x.vanishes[key] = append(x.vanishes[key], i)
		}
		if ev.Kind != moot.KindDeletion {
			continue
		}
		for _, tag := range ev.Tags {
			switch wire.At(tag, 0) {
			case "e":
				id := [2]string{key, wire.At(tag, 1)}
				x.byID[id] = append(x.byID[id], i)
			case "a":
				if a, err := wire.ParseAddress[moot.Address](wire.At(tag, 1)); err == nil && a.PubKey == key {
					x.byAddress[a] = append(x.byAddress[a], i)
				}
			}
		}
	}
}
