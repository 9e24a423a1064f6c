package communikey

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

var destinationType = wire.Type[Destination]{
	Read: func(tag nostr.Tag) (d Destination, err error) {
		d.Community = wire.Item(tag, 1, wire.ParseHex, &err)
		d.Relay = wire.Item(tag, 2, wire.ParseHint, &err)
		return d, err
	},
	Write: func(d Destination) []string { return []string{d.Community, d.Relay} },
}

// destinationTag returns the name of the tags that hold a targeting's
// communities. Where apps use "h", they put the publication's author in "p".
//
// foreign are the ids of kind 32222 communities. Those are in "h" too, and look like
// keys, but anyone may choose any id.
func destinationTag(tags nostr.Tags) (name string, foreign map[string]bool) {
	for tag := range tags.FindAll("a") {
		if a, err := wire.ParseAddress[moot.Address](tag[1]); err == nil && a.Kind == KindBranch {
			if foreign == nil {
				foreign = map[string]bool{}
			}
			foreign[a.Identifier] = true
		}
	}
	for tag := range tags.FindAll("h") {
		if wire.IsHex(tag[1], 64) && !foreign[tag[1]] {
			return "h", foreign
		}
	}
	return "p", foreign
}

// A hint is an "r" tag, and the index of the destination before it.
type hint struct {
	url   string
	after int
}

func (g *Targeting) readDestinations(t *wire.Table) {
	name, foreign := destinationTag(t.Event().Tags)
	var hints []hint
	for i, tag := range t.Unread() {
		if tag[0] == "h" && foreign[wire.At(tag, 1)] {
			continue
		}
		switch tag[0] {
		case name:
			if d, ok := wire.Take(t, i, destinationType); ok {
				g.Destinations = append(g.Destinations, d)
			}
		case "p":
			// If it were kept as an unknown tag, Build would make it a destination.
			if author, ok := wire.Take(t, i, wire.Hex); ok && g.Publication.ID != "" {
				g.Publication.Author = cmp.Or(g.Publication.Author, author)
			}
		case "r":
			if url, ok := wire.Take(t, i, wire.Relay); ok {
				hints = append(hints, hint{url, len(g.Destinations) - 1})
			}
		}
	}
	g.pair(hints)
	g.Destinations = firstOfEach(g.Destinations, func(d Destination) string { return d.Community })
}

// pair gives each relay to the destination before it. Where all the relays
// follow all the destinations, they pair by index, or else not at all.
func (g *Targeting) pair(hints []hint) {
	last := len(g.Destinations) - 1
	grouped := last > 0 && len(hints) > 0 && hints[0].after == last
	for i, h := range hints {
		to := h.after
		switch {
		case to >= 0 && g.Destinations[to].Relay == h.url && (!grouped || len(hints) == 1):
			continue
		case grouped && len(hints) == len(g.Destinations):
			to = i
		case grouped:
			to = -1
		}
		if to >= 0 && g.Destinations[to].Relay == "" {
			g.Destinations[to].Relay = h.url
		} else {
			g.Relays = append(g.Relays, h.url)
		}
	}
}

func (g *Targeting) writeDestinations(t *wire.Table) {
	wire.Repeated(t, "r", &g.Relays, wire.Relay) // first, where they pair with nothing
	oldRelays := map[string]string{}             // as the first "p" of each community had them
	if g.Event != nil {
		for _, tag := range slices.Backward(g.Event.Tags) {
			if wire.At(tag, 0) == "p" {
				oldRelays[wire.At(tag, 1)] = wire.At(tag, 2)
			}
		}
	}
	paired, seen := len(g.Relays) > 0, map[string]bool{}
	for i, d := range g.Destinations {
		t.Check(!seen[d.Community], "p", d.Community, "must be listed once")
		seen[d.Community] = true

		// An "r" that follows every "p" could be anyone's, so the "p" repeats it.
		ambiguous := !paired && i > 0 && i == len(g.Destinations)-1
		inP := Destination{Community: d.Community}
		if ambiguous || oldRelays[d.Community] == d.Relay {
			inP.Relay = d.Relay
		}
		wire.Put(t, "p", inP, destinationType)
		if d.Relay != "" {
			wire.Put(t, "r", d.Relay, wire.Relay)
			paired = true
		}
	}
}
