package communikey

import (
	"slices"

	"github.com/nostrmoot/moot"
)

// A group is the keys on one list, or with one badge or role. Its keys are nil if
// they are unknown. Sections share groups, so that each is read only once.
type group struct{ keys map[string]bool }

// A gate admits the keys of any of its groups.
type gate struct {
	groups  []*group
	refusal moot.Reason
}

func newGate(refusal moot.Reason, groups []*group) *gate {
	if slices.ContainsFunc(groups, func(g *group) bool { return g.keys == nil }) {
		refusal = ReasonListMissing
	}
	return &gate{groups, refusal}
}

// An entrance is the way into one section for one kind.
type entrance struct {
	section        *Section
	gates          []*gate // any one suffices; with none it is open
	rooms, threads bool    // whether it takes rooms and their messages, and whether all else
}

func (e entrance) takes(p post) bool {
	return p.isRoom && e.rooms || !p.isRoom && e.threads
}

func (e entrance) admits(key string) moot.Reason {
	if len(e.gates) == 0 {
		return ""
	}
	verdict := ReasonNotListed
	for _, g := range e.gates {
		if slices.ContainsFunc(g.groups, func(g *group) bool { return g.keys[key] }) {
			return ""
		}
		verdict = mostPermissive(verdict, g.refusal)
	}
	return verdict
}

// mostPermissive prefers allowed, then unknown, then the latest refusal.
func mostPermissive(old, latest moot.Reason) moot.Reason {
	if old == "" || old == ReasonListMissing && latest != "" {
		return old
	}
	return latest
}

// groupsOf returns the groups that the entrances admit, each once, and the answer
// to a key that is in none of them. That is empty if an entrance is open.
func groupsOf(entrances []entrance) (groups []*group, others moot.Reason) {
	others = ReasonNoSection
	seenGates, seenGroups := map[*gate]bool{}, map[*group]bool{}
	for _, e := range entrances {
		if len(e.gates) == 0 {
			return nil, ""
		}
		for _, gate := range e.gates {
			if seenGates[gate] {
				continue
			}
			seenGates[gate] = true
			others = mostPermissive(others, gate.refusal)
			for _, g := range gate.groups {
				if !seenGroups[g] {
					seenGroups[g] = true
					groups = append(groups, g)
				}
			}
		}
	}
	return groups, others
}
