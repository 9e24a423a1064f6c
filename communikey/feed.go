package communikey

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/below/wire"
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
	wanted := input.Set(sections...)
	return slices.DeleteFunc(slices.Clone(s.feed), func(item Item) bool {
		return len(wanted) > 0 && !slices.ContainsFunc(item.Sections, func(name string) bool { return wanted[name] })
	})
}

// selectFeed is given the badges, because they are already selected but may be publications too.
func (s *State) selectFeed(badges []*nostr.Event) {
	key := s.community.Author
	byReference, list := selectTargetings(s.input, func(ev *nostr.Event) moot.Reason {
		if !targets(ev, key) {
			return moot.ReasonUnrelated
		}
		return s.isMember(ev.PubKey)
	})
	s.targetingIndex = byReference

	for _, ev := range s.input.Select(func(ev *nostr.Event) moot.Reason {
		switch {
		case ev.Kind == KindTargeting:
			return moot.ReasonUnrelated
		case byReference.has(ev):
			return input.Wanted
		case wire.Has(ev.Tags, "h", key):
			return s.mayPublish(ev.PubKey, ev.Kind)
		}
		return moot.ReasonUnrelated
	}) {
		if item, reason := s.feedItem(ev, slices.Collect(byReference.forEvent(ev))); reason == "" {
			s.feed = append(s.feed, item)
		} else {
			s.input.Reject(ev, reason, nil)
		}
	}
	placed := len(s.feed)
	for _, ev := range badges {
		if item, reason := s.feedItem(ev, slices.Collect(byReference.forEvent(ev))); reason == "" {
			s.feed = append(s.feed, item)
		}
	}
	if len(s.feed) > placed {
		slices.SortFunc(s.feed, func(a, b Item) int { return wire.NewestFirst(a.Event, b.Event) })
	}
	s.feed = input.Window(s.input, s.feed, func(item Item) *nostr.Event { return item.Event })
	for _, tt := range list {
		if tt.outcome != "" {
			s.input.Reject(tt.event, tt.outcome, nil)
		}
	}
}

// feedItem tries each way that ev can reach the community. The item shows the most
// direct way that is allowed: ev's own tag, then its author's targeting, then the
// newest other targeting.
func (s *State) feedItem(ev *nostr.Event, targetings []*trackedTargeting) (Item, moot.Reason) {
	item, verdict := Item{Event: ev}, moot.ReasonUnrelated
	alone := !s.sentElsewhere(ev, targetings)
	if wire.Has(ev.Tags, "h", s.community.Author) {
		item.Sections, verdict = s.sectionsFor(ev, alone && namesOneCommunity(ev), ev.PubKey)
	}
	curated := func(tt *trackedTargeting) int {
		if tt.Author == ev.PubKey {
			return 0
		}
		return 1
	}
	slices.SortFunc(targetings, func(a, b *trackedTargeting) int {
		return cmp.Or(curated(a)-curated(b), wire.NewestFirst(a.event, b.event))
	})
	for _, tt := range targetings {
		sections, reason := s.sectionsBy(&tt.Targeting, ev, alone)
		tt.outcome = mostPermissive(tt.outcome, reason)
		if reason == "" && verdict != "" {
			item.Targeting = &tt.Targeting
		}
		for _, name := range sections {
			if !slices.Contains(item.Sections, name) {
				item.Sections = append(item.Sections, name)
			}
		}
		verdict = mostPermissive(verdict, reason)
	}
	return item, verdict
}

// sentElsewhere reports whether ev's author has named another community too, in
// its tags or in one of the targetings that bring it here.
func (s *State) sentElsewhere(ev *nostr.Event, targetings []*trackedTargeting) bool {
	slugs := map[string]bool{} // an "h" that names a targeting names no community
	for _, tt := range targetings {
		if tt.Author != ev.PubKey || isExclusive(ev.Kind) {
			continue
		}
		if len(tt.Destinations) > 1 {
			return true
		}
		slugs[tt.Slug] = true
	}
	for tag := range ev.Tags.FindAll("h") {
		if tag[1] != s.community.Author && wire.IsHex(tag[1], 64) && !slugs[tag[1]] {
			return true
		}
	}
	return false
}

func (s *State) sectionsBy(g *Targeting, ev *nostr.Event, alone bool) ([]string, moot.Reason) {
	alone = alone && len(g.Destinations) == 1
	switch {
	case isExclusive(ev.Kind):
		return nil, ReasonExclusive
	case s.rules.SameAuthorOnly && g.Author != ev.PubKey:
		return nil, ReasonOtherAuthor
	case s.rules.SignerOnly:
		return s.sectionsFor(ev, alone, g.Author)
	}
	return s.sectionsFor(ev, alone, g.Author, ev.PubKey)
}

// sectionsFor returns the sections that accept ev and admit all the keys. alone is
// true if ev was sent only to this community.
func (p permissions) sectionsFor(ev *nostr.Event, alone bool, keys ...string) (names []string, verdict moot.Reason) {
	if isExclusive(ev.Kind) && !alone {
		return nil, ReasonExclusive
	}
	verdict = ReasonNoSection
	for _, i := range p.byKind[ev.Kind] {
		section := &p.community.Sections[i]
		if !slices.ContainsFunc(section.Kinds, func(k SectionKind) bool { return k.accepts(ev) }) {
			continue
		}
		var reason moot.Reason
		if section.Exclusive && !alone {
			reason = ReasonExclusive
		}
		for _, key := range keys {
			reason = cmp.Or(reason, p.admits(section, key))
		}
		verdict = mostPermissive(verdict, reason)
		if reason == "" && !slices.Contains(names, section.Name) {
			names = append(names, section.Name)
		}
	}
	isOther := func(key string) bool { return key != p.community.Author }
	if verdict == ReasonNoSection && (len(p.community.Sections) == 0 || !slices.ContainsFunc(keys, isOther)) {
		return nil, ""
	}
	return names, verdict
}

func namesOneCommunity(ev *nostr.Event) bool {
	first := wire.Value(ev.Tags, "h")
	return !slices.ContainsFunc(ev.Tags, func(tag nostr.Tag) bool { return wire.At(tag, 0) == "h" && wire.At(tag, 1) != first })
}
