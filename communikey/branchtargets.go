package communikey

import (
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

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
