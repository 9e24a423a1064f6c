package communikey

import (
	"maps"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// Why an event is ignored or a key refused, beside the reasons in package moot.
const (
	// ReasonListMissing means that the answer is unknown: a list that might admit the
	// key is not among the events. The key is not admitted without that list.
	ReasonListMissing moot.Reason = "unknown: a list is missing"

	ReasonNotListed     moot.Reason = "not on the list"
	ReasonNoBadge       moot.Reason = "holds no badge"
	ReasonNoSection     moot.Reason = "no section takes this kind"
	ReasonExclusive     moot.Reason = "may be in one community only"
	ReasonOtherAuthor   moot.Reason = "targets another's publication"
	ReasonNoPublication moot.Reason = "publication is missing"
)

// An accessIndex holds the lists and awards of one or more communities.
type accessIndex struct {
	lists   map[moot.Address]*nostr.Event
	removed map[moot.Address]nostr.Timestamp // deleted or expired lists, and the time a new one must follow
	listed  map[moot.Address]map[string]bool
	holders map[moot.Address]map[string][]*nostr.Event // the awards, by badge and recipient
	awards  map[*nostr.Event]bool                      // every award in holders
}

// selectDefinitions selects the definitions of the wanted keys, in the order of the keys.
func selectDefinitions(in *input.Events, wanted map[string]bool) []*nostr.Event {
	selected := in.Select(func(ev *nostr.Event) moot.Reason { return input.WantIf(ev.Kind == KindCommunity && wanted[ev.PubKey]) })
	slices.SortFunc(selected, func(a, b *nostr.Event) int { return strings.Compare(a.PubKey, b.PubKey) })
	return selected
}

func selectCommunities(in *input.Events, wanted map[string]bool) []Community {
	return input.Parse(in, selectDefinitions(in, wanted), ParseCommunity)
}

func selectAccessIndex(in *input.Events, communities ...Community) accessIndex {
	lists, issuers := map[moot.Address]bool{}, map[string]string{}
	for _, c := range communities {
		for _, list := range c.lists() {
			lists[list] = true
		}
		for _, badge := range c.badges() {
			issuers[badge.String()] = badge.PubKey
		}
	}
	r := accessIndex{
		lists: map[moot.Address]*nostr.Event{}, listed: map[moot.Address]map[string]bool{},
		holders: map[moot.Address]map[string][]*nostr.Event{}, awards: map[*nostr.Event]bool{},
	}
	selected := in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindProfileList && lists[moot.AddressOf(ev)])
	})
	for _, list := range input.Parse(in, selected, ParseProfileList) {
		r.lists[list.Address()], r.listed[list.Address()] = list.Event, input.Set(list.Members...)
	}
	for _, ev := range selected {
		delete(lists, moot.AddressOf(ev))
	}
	r.removed = findRemoved(in, lists)
	for list := range r.removed {
		r.listed[list] = map[string]bool{}
	}
	for ev, award := range input.Each(in, selectAwards(in, issuers), hierarchy.ParseAward) {
		r.awards[ev] = true
		if r.holders[award.Badge] == nil {
			r.holders[award.Badge] = map[string][]*nostr.Event{}
		}
		for key := range input.Set(award.Recipients...) {
			r.holders[award.Badge][key] = append(r.holders[award.Badge][key], ev)
		}
	}
	return r
}

// selectAwards selects the awards that a badge's own issuer signed. issuers maps
// each badge's address to its issuer.
func selectAwards(in *input.Events, issuers map[string]string) []*nostr.Event {
	return in.Select(func(ev *nostr.Event) moot.Reason {
		if ev.Kind != hierarchy.KindAward {
			return moot.ReasonUnrelated
		}
		issuer, ours := issuers[wire.Prefixed(ev.Tags, "a", "30009:")]
		if ours && issuer != ev.PubKey {
			return moot.ReasonUntrusted
		}
		return input.WantIf(ours)
	})
}

// permissions decides who may publish what in one community.
type permissions struct {
	accessIndex
	community   Community
	byKind      map[int][]int // indexes of sections
	listOrBadge bool
}

func newPermissions(c Community, r accessIndex, listOrBadge bool) permissions {
	p := permissions{r, c, map[int][]int{}, listOrBadge}
	for i, s := range c.Sections {
		for _, k := range s.Kinds {
			if list := p.byKind[k.Kind]; len(list) == 0 || list[len(list)-1] != i {
				p.byKind[k.Kind] = append(list, i)
			}
		}
	}
	return p
}

// mayPublish returns the most permissive answer of the sections that accept the kind.
func (p permissions) mayPublish(key string, kind int) moot.Reason {
	if len(p.community.Sections) == 0 || key == p.community.Author {
		return ""
	}
	verdict := ReasonNoSection
	for _, i := range p.byKind[kind] {
		verdict = mostPermissive(verdict, p.admits(&p.community.Sections[i], key))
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

func (p permissions) admits(s *Section, key string) moot.Reason {
	switch {
	case key == p.community.Author || isOpen(s):
		return ""
	case (p.listOrBadge || len(s.Lists) == 0) && p.hasAnyBadge(s.Badges, key):
		return ""
	case len(s.Lists) == 0 && len(s.Badges) > 0:
		return ReasonNoBadge
	}
	verdict := ReasonNotListed
	for _, list := range s.Lists {
		if members, present := p.listed[list.Address]; members[key] {
			return ""
		} else if !present {
			verdict = ReasonListMissing
		}
	}
	return verdict
}

func isOpen(s *Section) bool {
	return len(s.Lists) == 0 && len(s.Badges) == 0 && !s.hasUnreadableAccess()
}

func (r accessIndex) hasAnyBadge(badges []Ref, key string) bool {
	return slices.ContainsFunc(badges, func(badge Ref) bool { return r.holders[badge.Address][key] != nil })
}

// missing returns the lists that the sections name but the events do not include.
func (r accessIndex) missing(sections []Section) []moot.Address {
	return slices.DeleteFunc(Community{Sections: sections}.lists(), func(list moot.Address) bool { return r.listed[list] != nil })
}

// everyone returns the keys that any of the sections admits. open is true if a
// section admits anyone.
func (p permissions) everyone(sections ...Section) (keys map[string]bool, open bool) {
	set := newKeySet()
	set.keys[p.community.Author] = true
	for i := range sections {
		if isOpen(&sections[i]) {
			return nil, true
		}
		set.add(p, &sections[i])
	}
	return set.keys, len(sections) == 0
}

// A keySet collects the keys that sections admit. It reads each list or badge once.
type keySet struct {
	keys map[string]bool
	read map[moot.Address]bool
}

func newKeySet() keySet { return keySet{map[string]bool{}, map[moot.Address]bool{}} }

func (set keySet) add(p permissions, s *Section) {
	sources := s.Lists
	if p.listOrBadge || len(s.Lists) == 0 {
		sources = slices.Concat(s.Lists, s.Badges)
	}
	for _, source := range addresses(sources) {
		if set.read[source] {
			continue
		}
		set.read[source] = true
		maps.Copy(set.keys, p.listed[source])
		for key := range p.holders[source] {
			set.keys[key] = true
		}
	}
}
