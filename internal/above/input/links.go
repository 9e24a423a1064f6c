package input

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// links finds, by their unchecked claims, the events that could replace or
// delete another. Values are indexes into the pile.
type links struct {
	byAddress map[moot.Address][]int // versions, and deletions by address
	byID      map[[2]string][]int    // deletions by author and id
}

func link(events []*nostr.Event) links {
	l := links{map[moot.Address][]int{}, map[[2]string][]int{}}
	for i, ev := range events {
		if a := moot.AddressOf(ev); !a.IsZero() {
			l.byAddress[a] = append(l.byAddress[a], i)
		}
		if ev.Kind != moot.KindDeletion {
			continue
		}
		for _, tag := range ev.Tags {
			switch wire.At(tag, 0) {
			case "e":
				key := [2]string{ev.PubKey, wire.At(tag, 1)}
				l.byID[key] = append(l.byID[key], i)
			case "a":
				if a, err := wire.ParseAddress[moot.Address](wire.At(tag, 1)); err == nil && a.PubKey == ev.PubKey {
					l.byAddress[a] = append(l.byAddress[a], i)
				}
			}
		}
	}
	return l
}

// A collector gathers the events linked to those it is given.
type collector struct {
	links
	visited map[*int]bool // by a list's first element: each is read once
	found   []int
}

func (l links) collector() *collector { return &collector{links: l, visited: map[*int]bool{}} }

func (c *collector) add(ev *nostr.Event) {
	if a := moot.AddressOf(ev); !a.IsZero() {
		c.visit(c.byAddress[a])
	}
	if len(c.byID) > 0 {
		c.visit(c.byID[[2]string{ev.PubKey, ev.ID}])
	}
}

func (c *collector) visit(list []int) {
	if len(list) > 1 {
		if c.visited[&list[0]] {
			return
		}
		c.visited[&list[0]] = true
	}
	c.found = append(c.found, list...)
}
