package communikey

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
)

// An audience decides who may add one kind to a discussion. An event counts if any
// one community takes it, so a ban takes away only what its own community gave.
//
// A publication may name any number of communities. So a key is put only to those that admit it.
type audience struct {
	open     []*permissions
	groupsOf map[string][]*group
	byGroup  map[*group][]*permissions
	refusal  moot.Reason
	hidden   map[reference]bool     // in any community
	verdicts map[string]moot.Reason // by key, on events that are hidden nowhere
}

func newAudience(communities []permissions, kind int, refusal moot.Reason) audience {
	a := audience{
		groupsOf: map[string][]*group{}, byGroup: map[*group][]*permissions{}, refusal: refusal,
		hidden: map[reference]bool{}, verdicts: map[string]moot.Reason{},
	}
	for i := range communities {
		p := &communities[i]
		for r := range p.hidden {
			a.hidden[r] = true
		}
		groups, others := groupsOf(p.byKind[kind])
		if others == "" || len(p.community.Sections) == 0 {
			a.open = append(a.open, p)
			continue
		}
		a.refusal = mostPermissive(a.refusal, others)
		for _, g := range append(groups, &group{input.Set(p.community.Author)}) {
			if a.byGroup[g] == nil {
				for key := range g.keys {
					a.groupsOf[key] = append(a.groupsOf[key], g)
				}
			}
			a.byGroup[g] = append(a.byGroup[g], p)
		}
	}
	return a
}

func (a audience) judge(ev *nostr.Event) moot.Reason {
	references := referencesTo(ev)
	if slices.ContainsFunc(references, func(r reference) bool { return a.hidden[r] }) {
		return a.ask(ev.PubKey, func(p *permissions) (reason moot.Reason) {
			if hidden := p.hidingsAt(ev.PubKey, references); hidden != nil {
				_, reason = p.sectionsFor(post{kind: ev.Kind, author: ev.PubKey, alone: true, hidden: hidden}, ev.PubKey)
			}
			return reason
		})
	}
	verdict, known := a.verdicts[ev.PubKey]
	if !known {
		verdict = a.ask(ev.PubKey, func(*permissions) moot.Reason { return "" })
		a.verdicts[ev.PubKey] = verdict
	}
	return verdict
}

// ask looks for a community that admits the key, has not banned it, and has no objection.
func (a audience) ask(key string, objection func(*permissions) moot.Reason) moot.Reason {
	verdict := a.refusal
	takes := func(p *permissions) bool {
		if verdict = ReasonBanned; !p.banned[key] {
			verdict = objection(p)
		}
		return verdict == ""
	}
	if slices.ContainsFunc(a.open, takes) ||
		slices.ContainsFunc(a.groupsOf[key], func(g *group) bool { return slices.ContainsFunc(a.byGroup[g], takes) }) {
		return ""
	}
	return verdict
}
