package communikey

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
)

// permissions decides who may publish what in one community.
type permissions struct {
	accessIndex
	*moderation
	community Community
	byKind    map[int][]entrance
}

func newPermissions(c Community, r accessIndex, rules option.Set) permissions {
	p := permissions{r, r.moderations[c.address()], c, map[int][]entrance{}}
	b := gateBuilder{accessIndex: r, community: c.Author, isBranch: c.Slug != "", rules: rules, roles: map[string]*group{}}
	b.everywhere = &group{input.Set(c.Author)}
	if c.followsBudabit() {
		for _, list := range c.lists() {
			b.everywhere.keys[list.PubKey] = true
		}
	}
	for i := range c.Sections {
		section := &c.Sections[i]
		common, byKind := b.gates(section)
		for _, k := range section.Kinds {
			if b.isBranch && !k.takesAny() {
				continue
			}
			list := p.byKind[k.Kind]
			if len(list) == 0 || list[len(list)-1].section != section {
				gates := slices.DeleteFunc([]*gate{byKind[k.Kind], common}, func(g *gate) bool { return g == nil })
				list = append(list, entrance{section: section, gates: gates})
				p.byKind[k.Kind] = list
			}
			e := &list[len(list)-1]
			e.rooms = e.rooms || k != SectionKind{KindForumPost, SubtypeThreads} && (!b.isBranch || k.Subtype != "")
			e.threads = e.threads || k != SectionKind{KindForumPost, SubtypeRoom}
		}
	}
	return p
}

// A gateBuilder makes the gates of one community.
type gateBuilder struct {
	accessIndex
	community  string
	isBranch   bool
	rules      option.Set
	everywhere *group // those whom every section admits
	roles      map[string]*group
}

// gates returns a section's gate for all its kinds, or nil, and the gates of the
// roles that are for one kind.
func (b gateBuilder) gates(s *Section) (common *gate, byKind map[int]*gate) {
	refusal, refs := ReasonNotListed, s.Lists
	if b.rules.ListOrBadge || len(s.Lists) == 0 && !b.isBranch {
		refs = slices.Concat(s.Lists, s.Badges)
	}
	if len(s.Lists) == 0 && len(s.Badges) > 0 && !b.isBranch {
		refusal = ReasonNoBadge
	}
	var groups []*group
	for _, a := range distinct(addresses(refs)) {
		groups = append(groups, b.groups[a])
	}
	roles := map[int][]*group{}
	for _, role := range s.Roles {
		for _, label := range role.Labels {
			if role.Kind == nil {
				groups = append(groups, b.role(label))
			} else {
				roles[*role.Kind] = append(roles[*role.Kind], b.role(label))
			}
		}
	}
	if groups != nil || b.isBranch || s.hasUnreadableAccess() {
		common = newGate(refusal, append(groups, b.everywhere))
	}
	byKind = map[int]*gate{}
	for kind, holders := range roles {
		byKind[kind] = newGate(ReasonNotListed, append(holders, b.everywhere))
	}
	return common, byKind
}

func (b gateBuilder) role(label string) *group {
	if b.roles[label] == nil {
		b.roles[label] = &group{}
		if keys, known := b.rules.RoleHolders[[2]string{b.community, label}]; known {
			b.roles[label].keys = input.Set(keys...)
		}
	}
	return b.roles[label]
}

// mayPublish returns the most permissive answer of the sections that accept the kind.
func (p permissions) mayPublish(key string, kind int) moot.Reason {
	if p.banned[key] {
		return ReasonBanned
	}
	if len(p.community.Sections) == 0 || key == p.community.Author {
		return ""
	}
	verdict := ReasonNoSection
	for _, e := range p.byKind[kind] {
		verdict = mostPermissive(verdict, e.admits(key))
	}
	return verdict
}

// kinds returns the kinds that the sections accept, in order.
func (p permissions) kinds() []int { return slices.Sorted(maps.Keys(p.byKind)) }

// everyone returns the keys that a section admits, banned or not,
// and the answer to all others. That is empty if anyone is admitted.
func (p permissions) everyone() (keys map[string]bool, others moot.Reason) {
	if len(p.community.Sections) == 0 {
		return nil, ""
	}
	var entrances []entrance
	for _, list := range p.byKind {
		entrances = append(entrances, list...)
	}
	return p.keysOf(entrances)
}

func (p permissions) keysOf(entrances []entrance) (keys map[string]bool, others moot.Reason) {
	groups, others := groupsOf(entrances)
	keys = input.Set(p.community.Author)
	for _, g := range groups {
		maps.Copy(keys, g.keys)
	}
	return keys, others
}

// A post is what the sections need to know of an event. It is read once, because
// any number of targetings may name one long event.
type post struct {
	kind   int
	author string
	isRoom bool // it opens a room, or is a message in one
	alone  bool // it was sent only to this community
	hidden hidings
}

func (p permissions) postOf(ev *nostr.Event, alone bool) post {
	isRoom := ev.Kind == KindForumPost && wire.Has(ev.Tags, "room") || ev.Kind == KindMessage && (wire.Has(ev.Tags, "E") || wire.Has(ev.Tags, "e"))
	return post{ev.Kind, ev.PubKey, isRoom, alone, p.hidingsOf(ev)}
}

// sectionsFor returns the sections that accept the post and admit all the keys.
func (p permissions) sectionsFor(post post, keys ...string) (names []string, verdict moot.Reason) {
	switch {
	case p.banned[post.author] || slices.ContainsFunc(keys, func(key string) bool { return p.banned[key] }):
		return nil, ReasonBanned
	case post.hidden.everywhere():
		return nil, ReasonHidden
	case isExclusive(post.kind) && !post.alone:
		return nil, ReasonExclusive
	}
	verdict = ReasonNoSection
	for _, e := range p.byKind[post.kind] {
		if !e.takes(post) {
			continue
		}
		var reason moot.Reason
		if post.hidden.in(e.section.Name) {
			reason = ReasonHidden
		} else if e.section.Exclusive && !post.alone {
			reason = ReasonExclusive
		}
		for _, key := range keys {
			reason = cmp.Or(reason, e.admits(key))
		}
		verdict = mostPermissive(verdict, reason)
		if reason == "" {
			names = append(names, e.section.Name)
		}
	}
	isOther := func(key string) bool { return key != p.community.Author }
	if verdict == ReasonNoSection && (len(p.community.Sections) == 0 || !slices.ContainsFunc(keys, isOther)) {
		return nil, ""
	}
	return names, verdict
}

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
