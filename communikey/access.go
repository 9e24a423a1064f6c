package communikey

import (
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
	// ReasonListMissing is neither yes nor no: a list that might admit the key
	// is not among the events. Until it is, the key is not admitted.
	ReasonListMissing moot.Reason = "unknown: a list is missing"

	ReasonNotListed     moot.Reason = "not on the list"
	ReasonNoBadge       moot.Reason = "holds no badge"
	ReasonNoSection     moot.Reason = "no section takes this kind"
	ReasonExclusive     moot.Reason = "may be in one community only"
	ReasonOtherAuthor   moot.Reason = "targets another's publication"
	ReasonNoPublication moot.Reason = "publication is missing"
)

// A register is the lists and awards of one or more communities.
type register struct {
	lists   map[moot.Address]*nostr.Event
	gone    map[moot.Address]nostr.Timestamp // deleted or expired lists, and the time a new one must follow
	listed  map[moot.Address]map[string]bool
	holders map[moot.Address]map[string][]*nostr.Event // the awards, by badge and recipient
	awards  map[*nostr.Event]bool                      // all of those
}

// selectDefinitions selects the definitions of the wanted keys, in the order of the keys.
func selectDefinitions(in *input.Events, wanted map[string]bool) []*nostr.Event {
	taken := in.Select(func(ev *nostr.Event) moot.Reason { return input.WantIf(ev.Kind == KindCommunity && wanted[ev.PubKey]) })
	slices.SortFunc(taken, func(a, b *nostr.Event) int { return strings.Compare(a.PubKey, b.PubKey) })
	return taken
}

func selectCommunities(in *input.Events, wanted map[string]bool) []Community {
	return input.Parse(in, selectDefinitions(in, wanted), ParseCommunity)
}

func selectRegister(in *input.Events, communities ...Community) register {
	lists, issuers := map[moot.Address]bool{}, map[string]string{}
	for _, c := range communities {
		for _, list := range c.lists() {
			lists[list] = true
		}
		for _, badge := range c.badges() {
			issuers[badge.String()] = badge.PubKey
		}
	}
	r := register{
		lists: map[moot.Address]*nostr.Event{}, listed: map[moot.Address]map[string]bool{},
		holders: map[moot.Address]map[string][]*nostr.Event{}, awards: map[*nostr.Event]bool{},
	}
	taken := in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindProfileList && lists[moot.AddressOf(ev)])
	})
	for _, list := range input.Parse(in, taken, ParseProfileList) {
		r.lists[list.Address()], r.listed[list.Address()] = list.Event, input.Set(list.Members...)
	}
	for _, ev := range taken {
		delete(lists, moot.AddressOf(ev))
	}
	r.gone = findGone(in, lists)
	for list := range r.gone {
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

// selectAwards selects the awards that a badge's own issuer signed. issuers is by the badge's address.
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

// A gate decides who may publish what in one community.
type gate struct {
	register
	community   Community
	byKind      map[int][]int // indexes of sections
	listOrBadge bool
}

func newGate(c Community, r register, listOrBadge bool) gate {
	g := gate{r, c, map[int][]int{}, listOrBadge}
	for i, s := range c.Sections {
		for _, k := range s.Kinds {
			if list := g.byKind[k.Kind]; len(list) == 0 || list[len(list)-1] != i {
				g.byKind[k.Kind] = append(list, i)
			}
		}
	}
	return g
}

// mayPublish gives the kindest answer of the sections that take the kind.
func (g gate) mayPublish(key string, kind int) moot.Reason {
	if len(g.community.Sections) == 0 || key == g.community.Author {
		return ""
	}
	verdict := ReasonNoSection
	for _, i := range g.byKind[kind] {
		verdict = kinder(verdict, g.admits(&g.community.Sections[i], key))
	}
	return verdict
}

// kinder picks between two answers: yes before unknown before the latest no.
func kinder(old, latest moot.Reason) moot.Reason {
	if old == "" || old == ReasonListMissing && latest != "" {
		return old
	}
	return latest
}

func (g gate) admits(s *Section, key string) moot.Reason {
	switch {
	case key == g.community.Author || isOpen(s):
		return ""
	case (g.listOrBadge || len(s.Lists) == 0) && g.holdsAny(s.Badges, key):
		return ""
	case len(s.Lists) == 0 && len(s.Badges) > 0:
		return ReasonNoBadge
	}
	verdict := ReasonNotListed
	for _, list := range s.Lists {
		if members, present := g.listed[list.Address]; members[key] {
			return ""
		} else if !present {
			verdict = ReasonListMissing
		}
	}
	return verdict
}

func isOpen(s *Section) bool { return len(s.Lists) == 0 && len(s.Badges) == 0 && !s.isDamaged() }

func (r register) holdsAny(badges []Ref, key string) bool {
	return slices.ContainsFunc(badges, func(badge Ref) bool { return r.holders[badge.Address][key] != nil })
}

// missing returns the lists that the sections name and that are not at hand.
func (r register) missing(sections []Section) []moot.Address {
	return slices.DeleteFunc(Community{Sections: sections}.lists(), func(list moot.Address) bool { return r.listed[list] != nil })
}

// everyone returns the keys that some of the sections admit, or open if one admits anyone.
func (g gate) everyone(sections ...Section) (keys map[string]bool, open bool) {
	r := newRoll()
	r.keys[g.community.Author] = true
	for i := range sections {
		if isOpen(&sections[i]) {
			return nil, true
		}
		r.add(g, &sections[i])
	}
	return r.keys, len(sections) == 0
}

// A roll gathers the keys that sections admit, and reads each list or badge once.
type roll struct {
	keys map[string]bool
	read map[moot.Address]bool
}

func newRoll() roll { return roll{map[string]bool{}, map[moot.Address]bool{}} }

func (r roll) add(g gate, s *Section) {
	sources := s.Lists
	if g.listOrBadge || len(s.Lists) == 0 {
		sources = slices.Concat(s.Lists, s.Badges)
	}
	for _, source := range addresses(sources) {
		if r.read[source] {
			continue
		}
		r.read[source] = true
		for key := range g.listed[source] {
			r.keys[key] = true
		}
		for key := range g.holders[source] {
			r.keys[key] = true
		}
	}
}
