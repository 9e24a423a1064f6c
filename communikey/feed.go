package communikey

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/option"
	"github.com/nostrmoot/moot/internal/pile"
	"github.com/nostrmoot/moot/internal/wire"
)

// An Item is an entry of a feed.
type Item struct {
	Event *nostr.Event
	// Targeting is what shared it here, or nil if it names the community itself.
	Targeting *Targeting
	// Sections are those that it appears in, by name.
	Sections []string
}

// Curated reports whether somebody other than its author shared the item.
func (i Item) Curated() bool { return i.Targeting != nil && i.Targeting.Author != i.Event.PubKey }

// Feed returns the items of the named sections, or with no name the whole
// community's, newest first.
func (s *State) Feed(sections ...string) []Item {
	wanted := pile.Set(sections...)
	return slices.DeleteFunc(slices.Clone(s.feed), func(item Item) bool {
		return len(wanted) > 0 && !slices.ContainsFunc(item.Sections, func(name string) bool { return wanted[name] })
	})
}

func (s *State) takeFeed(rules option.Set) {
	key := s.community.Author
	known, open := s.everyone(s.community.Sections...)
	stranger := ReasonNotListed
	if len(s.Missing()) > 0 {
		stranger = ReasonListMissing
	}
	byReference, list := takeShares(s.pile, func(ev *nostr.Event) moot.Reason {
		if targets(ev, key) && !open && !known[ev.PubKey] {
			return stranger
		}
		return pile.WantIf(targets(ev, key))
	})

	for _, ev := range s.pile.Take(func(ev *nostr.Event) moot.Reason {
		switch {
		case ev.Kind == KindTargeting:
			return moot.ReasonUnrelated
		case byReference.name(ev):
			return pile.Wanted
		case wire.Has(ev.Tags, "h", key):
			return s.mayPublish(ev.PubKey, ev.Kind)
		}
		return moot.ReasonUnrelated
	}) {
		if item, reason := s.place(ev, slices.Collect(byReference.of(ev)), rules); reason == "" {
			s.feed = append(s.feed, item)
		} else {
			s.pile.Reject(ev, reason, nil)
		}
	}
	for _, sh := range list {
		if sh.outcome != "" {
			s.pile.Reject(sh.event, sh.outcome, nil)
		}
	}
}

// place tries each way by which ev reaches the community. The item shows the
// most direct that works: its own tag, its author's targeting, the newest other.
func (s *State) place(ev *nostr.Event, by []*share, rules option.Set) (Item, moot.Reason) {
	item, verdict := Item{Event: ev}, moot.ReasonUnrelated
	if wire.Has(ev.Tags, "h", s.community.Author) {
		item.Sections, verdict = s.sectionsFor(ev, namesOneCommunity(ev), ev.PubKey)
	}
	curated := func(sh *share) int {
		if sh.Author == ev.PubKey {
			return 0
		}
		return 1
	}
	slices.SortFunc(by, func(a, b *share) int { return cmp.Or(curated(a)-curated(b), wire.NewestFirst(a.event, b.event)) })
	for _, sh := range by {
		sections, reason := s.sectionsBy(sh, ev, rules)
		if sh.outcome = kinder(sh.outcome, reason); reason == "" && verdict != "" {
			item.Targeting = &sh.Targeting
		}
		for _, name := range sections {
			if !slices.Contains(item.Sections, name) {
				item.Sections = append(item.Sections, name)
			}
		}
		verdict = kinder(verdict, reason)
	}
	return item, verdict
}

func (s *State) sectionsBy(sh *share, ev *nostr.Event, rules option.Set) ([]string, moot.Reason) {
	alone := len(sh.Destinations) == 1
	switch {
	case isExclusive(ev.Kind):
		return nil, ReasonExclusive
	case rules.SameAuthorOnly && sh.Author != ev.PubKey:
		return nil, ReasonOtherAuthor
	case rules.SignerOnly:
		return s.sectionsFor(ev, alone, sh.Author)
	}
	return s.sectionsFor(ev, alone, sh.Author, ev.PubKey)
}

// sectionsFor returns the sections that take ev and admit all the keys. alone
// says that this is the only community it was sent to.
func (g gate) sectionsFor(ev *nostr.Event, alone bool, keys ...string) (names []string, verdict moot.Reason) {
	if isExclusive(ev.Kind) && !alone {
		return nil, ReasonExclusive
	}
	verdict = ReasonNoSection
	for _, i := range g.byKind[ev.Kind] {
		section := &g.community.Sections[i]
		if !slices.ContainsFunc(section.Kinds, func(k SectionKind) bool { return k.takes(ev) }) {
			continue
		}
		var reason moot.Reason
		if section.Exclusive && !alone {
			reason = ReasonExclusive
		}
		for _, key := range keys {
			reason = cmp.Or(reason, g.admits(section, key))
		}
		if verdict = kinder(verdict, reason); reason == "" && !slices.Contains(names, section.Name) {
			names = append(names, section.Name)
		}
	}
	isOther := func(key string) bool { return key != g.community.Author }
	if verdict == ReasonNoSection && (len(g.community.Sections) == 0 || !slices.ContainsFunc(keys, isOther)) {
		return nil, ""
	}
	return names, verdict
}

func namesOneCommunity(ev *nostr.Event) bool {
	first := wire.Value(ev.Tags, "h")
	return !slices.ContainsFunc(ev.Tags, func(tag nostr.Tag) bool { return wire.At(tag, 0) == "h" && wire.At(tag, 1) != first })
}
