package communikey

import (
	"cmp"
	"slices"
	"strings"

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

// A targeting names a branch by a pair of tags: "h" with its id, and at once "a" with its address.

// pairAt returns the branch whose pair starts at tag i, or zero.
func pairAt(tags nostr.Tags, i int) Ref {
	if i+1 >= len(tags) || wire.At(tags[i], 0) != "h" || wire.At(tags[i+1], 0) != "a" {
		return Ref{}
	}
	if a := parseBranch(wire.At(tags[i+1], 1)); !a.IsZero() && a.Identifier == wire.At(tags[i], 1) {
		relay, _ := wire.ParseHint(wire.At(tags[i+1], 2))
		return Ref{a, relay}
	}
	return Ref{}
}

var branchRef = refType(KindBranch)

func (g *Targeting) branchesTable(t *wire.Table) {
	for i := range t.Unread() {
		if ref := pairAt(t.Event().Tags, i); ref != (Ref{}) {
			g.Branches = append(g.Branches, ref)
			t.Use(i)
			wire.Take(t, i+1, branchRef)
		}
	}
	if t.Reading() {
		if t.Strict() && g.Branches != nil {
			problem := breachOfTargeting(t.Event())
			t.Check(problem == "", "a", "", problem)
		}
		return
	}
	t.Carry(func(tag nostr.Tag) bool { return wire.At(tag, 0) == "a" && !parseBranch(wire.At(tag, 1)).IsZero() }) // or a stray h could pair with it
	for _, ref := range g.Branches {
		t.Check(parseBranch(ref.Address.String()) == ref.Address, "a", ref.Address.String(), "must be the address of a community of kind 32222")
		t.Fixed("h", ref.Address.Identifier)
		wire.Put(t, "a", ref, branchRef)
	}
}

// breachOfTargeting returns the rule by which a targeting is void in a branch, or "".
func breachOfTargeting(ev *nostr.Event) string {
	counts, seen, kind := map[string]int{}, map[moot.Address]bool{}, wire.Value(ev.Tags, "k")
	for i := 0; i < len(ev.Tags); i++ {
		tag := ev.Tags[i]
		if branch := pairAt(ev.Tags, i).Address; !branch.IsZero() {
			if seen[branch] {
				return "must name each community once"
			}
			seen[branch] = true
			i++
			continue
		}
		name := wire.At(tag, 0)
		if counts[name]++; name == "a" && (!isAddress(-1)(wire.At(tag, 1)) || !strings.HasPrefix(tag[1], kind+":")) || name == "e" && !isKey(wire.At(tag, 1)) {
			return "must be the publication, of the kind in k, or follow its community's h"
		}
	}
	switch {
	case ev.Content != "" || counts["d"] != 1 || counts["k"] != 1 || !isKind(kind):
		return "needs empty content, one d and one k beside a community of kind 32222"
	case counts["h"] > 0:
		return "must follow each h at once, with the same id"
	case counts["a"]+counts["e"] > 1:
		return "must name the publication only once, by e or by a"
	case len(seen) > MaxDestinations:
		return "must name at most 12 communities"
	}
	return ""
}

func targetsBranch(ev *nostr.Event, branch moot.Address) bool {
	for i := range ev.Tags {
		if pairAt(ev.Tags, i).Address == branch {
			return breachOfTargeting(ev) == ""
		}
	}
	return false
}

// reach returns how many communities it names.
func (g Targeting) reach() int { return len(g.Destinations) + len(g.Branches) }
