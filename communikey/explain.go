package communikey

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

func (r rules) IsBanOf(ev *nostr.Event, idOrKey string) bool {
	if ev.Kind != KindBan {
		return false
	}
	if b, err := ParseMemberBan(ev); err == nil {
		return b.address() == r.address && b.Offender == idOrKey
	}
	b, err := ParseContentBan(ev)
	references := r.referencesOf(idOrKey)
	return err == nil && b.address() == r.address && slices.ContainsFunc(b.references(), func(r reference) bool { return slices.Contains(references, r) })
}

// referencesOf includes a post's address, since a ban of an earlier version hides it too.
func (s *State) referencesOf(id string) []reference {
	if post := s.input.Lookup(id); post != nil {
		return referencesTo(post)
	}
	return []reference{{id: id}}
}

func (r rules) BansOf(idOrKey string) []*nostr.Event {
	var author string
	if post := r.input.Lookup(idOrKey); post != nil {
		author = post.PubKey
	}
	return core.Signed(append(r.bansIn(r.hidingsAt(author, r.referencesOf(idOrKey)), author), r.bansOf[idOrKey]...))
}

// bansIn returns the bans behind the hidings of an author's post.
func (s *State) bansIn(list hidings, author string) (bans []*nostr.Event) {
	for _, h := range list {
		bans = append(bans, h.events...)
	}
	return slices.DeleteFunc(bans, func(ban *nostr.Event) bool { return ban.PubKey != s.owner && s.isModerator(author) })
}

// groundsIn reports whether a section admits a key, and by which lists and awards. The
// definition itself is the ground where the section is open, or admits the key by its place.
func (s *State) groundsIn(section, key string) (admitted bool, grounds []*nostr.Event) {
	for _, entrances := range s.byKind {
		for _, e := range entrances {
			if e.section.Name != section || s.banned[key] || e.admits(key) != "" {
				continue
			}
			admitted = true
			for _, a := range addresses(slices.Concat(e.section.Lists, e.section.Badges)) {
				if slices.ContainsFunc(e.gates, func(g *gate) bool { return slices.Contains(g.groups, s.groups[a]) }) && s.groups[a].keys[key] {
					grounds = append(append(grounds, s.lists[a]), s.holders[a][key]...)
				}
			}
		}
	}
	if grounds = slices.DeleteFunc(grounds, func(ev *nostr.Event) bool { return ev == nil }); admitted && len(grounds) == 0 {
		grounds = []*nostr.Event{s.community.Event}
	}
	return admitted, grounds
}

func (r rules) Standing(key string) core.Decision {
	definition := []*nostr.Event{r.community.Event}
	switch {
	case r.banned[key]:
		return core.Decision{Reason: ReasonBanned, Events: r.BansOf(key)}
	case key == r.owner:
		return core.Decision{Counts: true, Reason: community.ReasonFounder, Events: definition}
	case r.isModerator(key):
		return core.Decision{Counts: true, Reason: community.ReasonModerator, Events: definition}
	case r.RankName(key) == "" && r.isMember(key) == "" && wire.IsHex(key, 64):
		return core.Decision{Counts: true, Reason: community.ReasonOpen, Events: definition}
	case r.RankName(key) == "":
		return r.lastRevocation(key)
	}
	d := core.Decision{Counts: true, Reason: community.ReasonListed}
	for _, section := range r.community.Sections {
		_, grounds := r.groundsIn(section.Name, key)
		d.Events = append(d.Events, slices.DeleteFunc(grounds, func(ev *nostr.Event) bool { return ev == r.community.Event })...)
	}
	if d.Events = core.Signed(d.Events); len(d.Events) > 0 && d.Events[0].Kind == hierarchy.KindAward {
		d.Reason = community.ReasonAwarded
	}
	return d
}

// lastRevocation says why a key is on no list: that it was taken off one, if the events show it.
func (s *State) lastRevocation(key string) core.Decision {
	for _, e := range s.Log() {
		switch {
		case e.Subject != key:
		case e.Action == community.ActionRevocation:
			return core.Decision{Reason: community.ReasonRevoked, Events: []*nostr.Event{s.input.Genuine(e.ID)}}
		case e.Action == community.ActionAward && e.Reason == moot.ReasonExpired:
			return core.Decision{Reason: e.Reason, Events: []*nostr.Event{s.input.Genuine(e.ID)}}
		}
	}
	return core.Decision{Reason: cmp.Or(s.isMember(key), ReasonNotListed)}
}

func (r rules) Cause(ev *nostr.Event, v core.Verdict) (core.Decision, bool) {
	switch {
	case v.Reason == ReasonHidden || v.Reason == "" && ev.Sig == "": // or it is not among the events
		hidden := r.hidingsOf(ev)
		for tt := range r.targetingIndex.forEvent(ev) {
			hidden = append(hidden, r.hidingsOf(tt.event)...)
		}
		return core.Decision{Reason: ReasonHidden, Events: core.Signed(r.bansIn(hidden, ""))}, true
	case v.Reason == ReasonReviewed || v.AsResponse == ReasonReviewed:
		return core.Decision{Reason: ReasonReviewed, Events: r.reviewsOf(ev)}, true
	case v.Role == core.Unrelated && !v.IsResponse:
		if tt := r.refusedTargeting(ev); tt != nil {
			d := r.Standing(tt.PubKey)
			return core.Decision{Reason: d.Reason, Events: append(d.Events, tt)}, true
		}
	case v.Role == core.Post && v.Reason == "":
		if item, _ := r.judgePost(ev, r.input.Now()); item.Curated() {
			return core.Decision{Counts: true, Reason: community.ReasonApproved, Events: []*nostr.Event{item.Targeting.Event}}, true
		}
	}
	return core.Decision{Reason: v.Reason}, v.Reason == ReasonNoSection || v.Reason == ReasonExclusive || v.Reason == ReasonNoRoot
}

// refusedTargeting returns a targeting that would share ev here if its signer were a member.
func (s *State) refusedTargeting(ev *nostr.Event) *nostr.Event {
	for _, other := range s.input.Unverified() {
		if !targets(other, s.address) || s.isMember(other.PubKey) == "" {
			continue
		}
		// A stranger's says nothing, or anyone could put their name to an explanation.
		if g, err := ParseTargeting(other); err == nil && (targetingIndex{g.reference(): {{Targeting: g}}}).has(ev) &&
			(other.PubKey == ev.PubKey || (rules{s}).Standing(other.PubKey).Events != nil) && s.input.Check(other) == nil {
			return other
		}
	}
	return nil
}

// definitions returns the versions of the definition that are among the events.
func (s *State) definitions() (all []Community) {
	for _, ev := range append(s.input.Related(s.community.Event), s.community.Event) {
		if c, err := ParseCommunity(ev); err == nil {
			all = append(all, c)
		}
	}
	return all
}

func (r rules) Officials() map[string]bool {
	keys := input.Set(r.owner)
	for _, c := range r.definitions() {
		for _, a := range append(c.lists(), c.badges()...) {
			keys[a.PubKey] = true
		}
	}
	return keys
}

func (r rules) Describe(ev *nostr.Event) (entries []community.Entry) {
	switch ev.Kind {
	case hierarchy.KindAward:
		if award, err := hierarchy.ParseAward(ev); err == nil && r.holders[award.Badge] != nil {
			badge, _ := r.Badge(award.Badge) // without it there is no name
			for _, key := range award.Recipients {
				entries = append(entries, community.Entry{Action: community.ActionAward, Subject: key, Role: cmp.Or(badge.Name, award.Badge.Identifier)})
			}
		}
	case moot.KindDeletion:
		issues := slices.ContainsFunc(r.community.badges(), func(badge moot.Address) bool { return badge.PubKey == ev.PubKey })
		for tag := range ev.Tags.FindAll("p") {
			if issues && isKey(tag[1]) && wire.Has(ev.Tags, "k", strconv.Itoa(hierarchy.KindAward)) && isTagged(ev, r.address) {
				entries = append(entries, community.Entry{Action: community.ActionRevocation, Subject: tag[1]})
			}
		}
	case KindBan:
		if b, err := ParseMemberBan(ev); err == nil && b.address() == r.address {
			return []community.Entry{{Action: community.ActionBan, Subject: b.Offender}}
		} else if b, err := ParseContentBan(ev); err == nil && b.address() == r.address {
			return []community.Entry{{Action: community.ActionHiding, Subject: b.EventID}}
		}
	}
	return entries
}

// listChanges returns the keys that each version of a list has added and dropped.
func (s *State) listChanges() (entries []community.Entry) {
	for _, address := range s.community.lists() {
		versions := s.input.ValidBy(address.PubKey, func(ev *nostr.Event) bool { return moot.AddressOf(ev) == address })
		var before map[string]bool
		latest := map[string]int{} // by key, into entries
		note := func(ev *nostr.Event, members map[string]bool) {
			for _, key := range slices.Concat(slices.Collect(maps.Keys(before)), slices.Collect(maps.Keys(members))) {
				if before[key] == members[key] {
					continue
				}
				if i, ok := latest[key]; ok {
					entries[i].Counts, entries[i].Reason = false, moot.ReasonSuperseded
				}
				e := community.Entry{ID: ev.ID, Action: community.ActionRevocation, By: ev.PubKey, At: ev.CreatedAt, Subject: key, Role: address.Identifier, Counts: true}
				if members[key] {
					e.Action = community.ActionAward
				}
				latest[key], entries = len(entries), append(entries, e)
			}
			before = members
		}
		for _, ev := range slices.Backward(versions) {
			list, _ := ParseProfileList(ev) // one that cannot be read admits nobody
			if list.Declined {
				list.Members = nil
			}
			note(ev, input.Set(list.Members...))
		}
		if len(versions) == 0 || s.lists[address] != nil {
			continue
		}
		switch r := s.input.Against(versions[0]); {
		case r == nil:
		case r.Reason == moot.ReasonDeleted:
			note(s.core.Ended(versions[0], r.Reason).Events[0], nil)
		default:
			for key := range before {
				entries[latest[key]].Counts, entries[latest[key]].Reason = false, r.Reason
			}
		}
	}
	return entries
}
