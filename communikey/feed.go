package communikey

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// An Item is an entry of a feed.
type Item struct {
	Event *nostr.Event
	// Targeting is what shared it here, or nil if it names the community itself.
	Targeting *Targeting
	// Sections are those that it appears in, by name.
	Sections []string
	// IsMeasure says that [State.Judge] was given a list, award, targeting, ban or
	// report, which is not to be shown. It is false in the feed.
	IsMeasure bool
}

// Curated reports whether somebody other than its author shared the item.
func (i Item) Curated() bool { return i.Targeting != nil && i.Targeting.Author != i.Event.PubKey }

// Feed returns the items of the named sections, or with no name the whole
// community's, newest first.
func (s *State) Feed(sections ...string) []Item {
	wanted := input.Set(sections...)
	return slices.DeleteFunc(slices.Clone(s.items()), func(item Item) bool {
		return len(wanted) > 0 && !slices.ContainsFunc(item.Sections, func(name string) bool { return wanted[name] })
	})
}

// selectFeed is given the badges and forms, which are already selected but may be publications too.
func (s *State) selectFeed(selected []*nostr.Event) {
	now := s.input.Now()
	var targetings []*trackedTargeting
	s.targetingIndex, targetings = s.selectTargetingsHere()
	place := func(ev *nostr.Event) moot.Reason {
		item, reason := s.judgePost(ev, now)
		if !s.shows(ev.Kind) {
			reason = community.ReasonNoPost
		} else if reason == "" {
			s.feed = append(s.feed, item)
		}
		s.recordOutcomes(ev, now)
		return reason
	}
	posts := s.input.Select(func(ev *nostr.Event) moot.Reason {
		switch {
		case ev.Kind == KindTargeting || ev.Kind == KindBan:
			return moot.ReasonUnrelated
		case s.targetingIndex.has(ev):
			return input.Wanted
		case isTagged(ev, s.address):
			return s.mayPublish(ev.PubKey, ev.Kind)
		}
		return moot.ReasonUnrelated
	})
	s.findRoots(posts, now)
	for _, ev := range posts {
		if reason := place(ev); reason != "" {
			s.input.Reject(ev, reason, nil)
		}
	}
	placed := len(s.feed)
	for _, ev := range selected {
		_ = place(ev) // it counts even if it is no publication
	}
	if len(s.feed) > placed {
		slices.SortFunc(s.feed, func(a, b Item) int { return wire.NewestFirst(a.Event, b.Event) })
	}
	s.feed = core.Window(s.input, s.feed, func(item Item) *nostr.Event { return item.Event })
	for _, tt := range targetings {
		if tt.outcome != "" {
			s.input.Reject(tt.event, tt.outcome, nil)
		}
	}
}

// shows reports whether the feed has events of the kind.
func (s *State) shows(kind int) bool {
	class := core.ClassOf(kind)
	return class == core.ClassPost || kind == kindReaction || class == core.ClassRecord && s.byKind[kind] != nil
}

func (s *State) selectTargetingsHere() (targetingIndex, []*trackedTargeting) {
	return selectTargetings(s.input, func(ev *nostr.Event) moot.Reason {
		if !targets(ev, s.address) {
			return moot.ReasonUnrelated
		}
		return s.isMember(ev.PubKey)
	})
}

// judgePost is the feed's whole judgement of one valid and current event. It changes
// nothing, and reads nothing but the resolved state.
//
// It tries each way that ev can reach the community. The item shows the most direct way
// that is allowed: ev's own tag, then its author's targeting, then the newest other one.
func (s *State) judgePost(ev *nostr.Event, now nostr.Timestamp) (Item, moot.Reason) {
	item, verdict := Item{Event: ev}, moot.ReasonUnrelated
	post, targetings := s.routesOf(ev)
	if isTagged(ev, s.address) {
		item.Sections, verdict = s.sectionsByTag(ev, post)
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
		sections, reason := s.sectionsBy(tt, post, now)
		if reason == "" && verdict != "" {
			item.Targeting = &tt.Targeting
		}
		item.Sections = append(item.Sections, sections...)
		verdict = mostPermissive(verdict, reason)
	}
	if reason := cmp.Or(objection(ev, now), s.lacksRoot(ev)); verdict == "" && reason != "" {
		return Item{}, reason
	}
	item.Sections = firstOfEach(item.Sections, func(name string) string { return name })
	return item, verdict
}

// recordOutcomes notes on the targetings of ev whether they could share it.
func (s *State) recordOutcomes(ev *nostr.Event, now nostr.Timestamp) {
	if !s.targetingIndex.has(ev) {
		return
	}
	post, targetings := s.routesOf(ev)
	for _, tt := range targetings {
		_, reason := s.sectionsBy(tt, post, now)
		tt.outcome = mostPermissive(tt.outcome, reason)
	}
}

// routesOf returns ev as a post, and the targetings that name it.
func (s *State) routesOf(ev *nostr.Event) (post, []*trackedTargeting) {
	targetings := firstOfEach(slices.Collect(s.targetingIndex.forEvent(ev)), func(tt *trackedTargeting) string { return tt.ID })
	return s.postOf(ev, !s.sentElsewhere(ev, targetings)), targetings
}

// firstOfEach removes the values whose key came before.
func firstOfEach[T any](values []T, key func(T) string) []T {
	if len(values) < 2 {
		return values
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(values, func(v T) bool {
		repeated := seen[key(v)]
		seen[key(v)] = true
		return repeated
	})
}

// sentElsewhere reports whether ev's author has named another community too, in
// its tags or in one of the targetings that bring it here.
func (s *State) sentElsewhere(ev *nostr.Event, targetings []*trackedTargeting) bool {
	slugs := map[string]bool{} // an "h" that names a targeting names no community
	for _, tt := range targetings {
		if tt.Author != ev.PubKey || isExclusive(ev.Kind) {
			continue
		}
		if tt.reach() > 1 {
			return true
		}
		slugs[tt.Slug] = true
	}
	for tag := range ev.Tags.FindAll("h") {
		if tag[1] != idOf(s.address) && wire.IsHex(tag[1], 64) && !slugs[tag[1]] {
			return true
		}
	}
	return false
}

func (s *State) sectionsByTag(ev *nostr.Event, p post) ([]string, moot.Reason) {
	if s.address.Kind == KindBranch && isTagged(ev, s.address) && !hasOneH(ev.Tags) {
		return nil, ReasonExclusive
	}
	p.alone = p.alone && namesOneCommunity(ev)
	return s.sectionsFor(p, p.author)
}

func (s *State) sectionsBy(tt *trackedTargeting, p post, now nostr.Timestamp) ([]string, moot.Reason) {
	p.alone = p.alone && tt.reach() == 1
	p.hidden = append(slices.Clip(p.hidden), s.hidingsAt(tt.Author, []reference{{id: tt.ID}, {address: tt.address()}})...)
	switch {
	case isExclusive(p.kind):
		return nil, ReasonExclusive
	case s.rules.SameAuthorOnly && tt.Author != p.author:
		return nil, ReasonOtherAuthor
	case input.IsFuture(tt.CreatedAt, now):
		return nil, moot.ReasonFuture
	case s.rules.SignerOnly || s.address.Kind == KindBranch:
		return s.sectionsFor(p, tt.Author)
	}
	return s.sectionsFor(p, tt.Author, p.author)
}

func namesOneCommunity(ev *nostr.Event) bool {
	first := wire.Value(ev.Tags, "h")
	return !slices.ContainsFunc(ev.Tags, func(tag nostr.Tag) bool { return wire.At(tag, 0) == "h" && wire.At(tag, 1) != first })
}

// items returns the feed, with what [State.With] has added. It must not be changed.
func (s *State) items() []Item {
	var added []Item
	for _, ev := range s.input.AddedWith("") {
		item, _ := s.judgePost(ev, s.input.Now())
		added = append(added, item)
	}
	return input.Merge(s.feed, added, func(item Item) *nostr.Event { return item.Event })
}

func (s *State) feedEvents() []*nostr.Event {
	events := make([]*nostr.Event, len(s.feed))
	for i, item := range s.feed {
		events[i] = item.Event
	}
	return events
}
