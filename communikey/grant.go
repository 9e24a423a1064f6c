package communikey

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Grant admits keys. access is a badge of the community, or a list of a section
// without badges. A badge is awarded, and the keys are also added to a list of each
// section that names it.
//
// Grant fails with [ReasonListMissing] rather than overwrite a list that it has not
// seen. So a new community must first publish its lists, empty. A list that is known
// to be deleted or expired is created again.
//
// A list that would pass 64 KiB, which strfry refuses, goes on in a further part, whose
// "d" ends in ".2" and so on. The definition must name that, so the change edits it if the
// list is the community's own. Otherwise the list grows, and [Change.Warnings] says so.
func (s *State) Grant(access moot.Address, keys ...string) (Change, error) {
	sections, err := s.sectionsWith(access, keys)
	if err != nil {
		return Change{}, err
	}
	if access.Kind != hierarchy.KindBadge {
		return s.grant(nil, []moot.Address{access}, keys)
	}
	var lists []moot.Address
	for _, section := range sections {
		if usable := slices.DeleteFunc(slices.Clone(section.Lists), s.isDeclined); len(usable) > 0 {
			section.Lists = usable
		}
		// Prefer the issuer's own list, so that one key can sign the whole change.
		own := slices.IndexFunc(section.Lists, func(list Ref) bool { return list.Address.PubKey == access.PubKey })
		if len(section.Lists) > 0 {
			lists = append(lists, section.Lists[max(own, 0)].Address)
		}
	}
	return s.grant([]moot.Address{access}, lists, keys)
}

func (s *State) grant(badges, lists []moot.Address, keys []string) (Change, error) {
	c := Change{state: s.core}
	keys = slices.Compact(slices.Sorted(slices.Values(keys)))
	for _, badge := range badges {
		c.Awards = append(c.Awards, s.awardsTo(hierarchy.Award{Badge: badge}, slices.DeleteFunc(slices.Clone(keys), func(key string) bool {
			return slices.ContainsFunc(s.holders[badge][key], func(ev *nostr.Event) bool { return !wire.Has(ev.Tags, "expiration") })
		}))...)
	}
	definition := s.Community()
	for _, address := range distinct(lists) {
		if s.isDeclined(Ref{Address: address}) {
			return Change{}, wire.Invalid("access", address.String(), "is a list that its author has declined, and admits nobody")
		}
		if err := s.addToList(&c, &definition, address, keys); err != nil {
			return Change{}, err
		}
	}
	if !slices.Equal(definition.lists(), s.community.lists()) {
		c.Author, c.Models = s.owner, []moot.Model{definition}
	}
	s.finish(&c, lists)
	after := s.after(c)
	for _, key := range keys {
		if c.Remaining = append(c.Remaining, after.bansOf[key]...); !after.banned[key] && after.isMember(key) != "" {
			c.Remaining = append(c.Remaining, s.community.Event) // which asks for another's list, or names no kind
		}
	}
	c.Remaining = core.Signed(c.Remaining)
	return c, nil
}

// addToList fills the parts of a list in turn, and adds parts to the definition if it must and may.
func (s *State) addToList(c *Change, definition *Community, first moot.Address, keys []string) error {
	const keySize = len(`["p",""],`) + 64
	if s.isLaterPart(first) {
		first.Identifier = first.Identifier[:strings.LastIndex(first.Identifier, ".")]
	}
	parts := s.partsOf(first)
	keys = slices.DeleteFunc(slices.Clone(keys), func(key string) bool {
		return slices.ContainsFunc(parts, func(part moot.Address) bool { return s.groups[part].keys[key] })
	})
	if _, ok := s.List(first); !ok {
		return fmt.Errorf("%w: %s", ReasonListMissing, wire.Quote(first.Identifier))
	}
	for n := 1; len(keys) > 0; n++ {
		list, ok := s.List(parts[min(n, len(parts))-1])
		if n > len(parts) {
			part := partOf(first, n)
			list = ProfileList{Meta: moot.Meta{Author: part.PubKey, Extra: core.Again(list.Meta).Extra}, Slug: part.Identifier, Title: list.Title}
			for i, section := range definition.Sections {
				if refersTo(section.Lists, first) {
					definition.Sections[i].Lists = slices.Concat(section.Lists, []Ref{{Address: part}})
				}
			}
		}
		if !ok {
			return fmt.Errorf("%w: %s", ReasonListMissing, wire.Quote(parts[n-1].Identifier))
		}
		room := min(max(core.LargestEvent-core.Size(core.Step{Author: first.PubKey, Model: list}), 0)/keySize, len(keys))
		if room < len(keys) && n >= len(parts) && (first.PubKey != s.owner || s.isTaken(partOf(first, n+1))) {
			room = len(keys)
			c.Warnings = append(c.Warnings, fmt.Sprintf("the list %s is too large: strfry refuses more than 64 KiB. Publish an empty list %s, and have the community's key name it beside that one",
				wire.Quote(first.Identifier), wire.Quote(partOf(first, n+1).Identifier)))
		}
		if list.Members, keys = append(list.Members, keys[:room]...), keys[room:]; room > 0 {
			c.Lists = append(c.Lists, list)
		}
	}
	return nil
}

// isTaken reports whether the definition names a list, or the events have one that it does not.
func (s *State) isTaken(list moot.Address) bool {
	return s.groups[list] != nil || len(s.input.ValidBy(list.PubKey, func(ev *nostr.Event) bool { return moot.AddressOf(ev) == list })) > 0
}

func partOf(first moot.Address, n int) moot.Address {
	first.Identifier += "." + strconv.Itoa(n)
	return first
}

// partsOf returns a list, and its further parts that the same sections name.
func (s *State) partsOf(first moot.Address) []moot.Address {
	parts := []moot.Address{first}
	for next := partOf(first, 2); s.groups[next] != nil && !s.isDeclined(Ref{Address: next}); next = partOf(first, len(parts)+1) {
		if slices.ContainsFunc(s.community.Sections, func(section Section) bool { return refersTo(section.Lists, first) != refersTo(section.Lists, next) }) {
			break
		}
		parts = append(parts, next)
	}
	return parts
}

func (s *State) isLaterPart(list moot.Address) bool {
	first := list
	if i := strings.LastIndex(list.Identifier, "."); i >= 0 {
		first.Identifier = list.Identifier[:i]
	}
	return first != list && s.groups[first] != nil && slices.Contains(s.partsOf(first), list)
}

func (s *State) isDeclined(ref Ref) bool {
	list := s.lists[ref.Address]
	return list != nil && wire.Has(list.Tags, "status", statusDeclined)
}

// awardsTo returns awards like one, for the keys.
func (s *State) awardsTo(like hierarchy.Award, keys []string) (awards []hierarchy.Award) {
	size := core.MostTags
	if s.community.followsBudabit() {
		size = 1 // it ignores an award to several
	}
	if s.address.Kind == KindBranch && markedBranch(like.Extra) != s.address {
		like.Extra = append(claimTags(s.address), like.Extra...)
	}
	for like.Recipients = range slices.Chunk(keys, size) {
		awards = append(awards, like)
	}
	return awards
}

// Revoke is the reverse of [State.Grant]. A key stays on a list if it holds another badge
// of a section that uses that list. [Change.StillIn] and [Change.Remaining] say where and why
// a key is still admitted to the sections that name access.
func (s *State) Revoke(access moot.Address, keys ...string) (Change, error) {
	sections, err := s.sectionsWith(access, keys)
	if err != nil {
		return Change{}, err
	}
	if access.Kind == hierarchy.KindBadge {
		return s.revoke(sections, []moot.Address{access}, nil, keys)
	}
	return s.revoke(sections, nil, s.partsOf(access), keys)
}

// revoke takes the keys off the lists, or with none off those that go with the badges.
func (s *State) revoke(sections []Section, badges, lists []moot.Address, keys []string) (Change, error) {
	c, revoked, byBadge := Change{state: s.core}, input.Set(keys...), lists == nil
	s.withdraw(&c, badges, revoked)
	if byBadge {
		lists = Community{Sections: sections}.lists()
	}
	for _, address := range lists {
		list, ok := s.List(address)
		if !ok && (s.isLaterPart(address) || s.address.Kind == KindBranch && len(lists) > 1) {
			c.Warnings = append(c.Warnings, fmt.Sprintf("the list %s is missing, and may still have the key", wire.Quote(address.Identifier)))
			continue
		} else if !ok {
			return Change{}, fmt.Errorf("%w: %s", ReasonListMissing, wire.Quote(address.Identifier))
		}
		before := len(list.Members)
		list.Members = slices.DeleteFunc(list.Members, func(key string) bool { return revoked[key] && (!byBadge || !s.staysListed(address, key, badges)) })
		if len(list.Members) < before {
			c.Lists = append(c.Lists, list)
		}
	}
	s.finish(&c, lists)
	after := s.after(c)
	for _, section := range sections {
		for _, key := range keys {
			if admitted, grounds := after.groundsIn(section.Name, key); admitted {
				c.StillIn, c.Remaining = append(c.StillIn, section.Name), append(c.Remaining, grounds...)
			}
		}
	}
	c.StillIn, c.Remaining = slices.Compact(c.StillIn), core.Signed(c.Remaining)
	return c, nil
}

func (s *State) sectionsWith(access moot.Address, keys []string) ([]Section, error) {
	if len(keys) == 0 {
		return nil, wire.Invalid("p", "", "must name at least one key")
	}
	sections := slices.DeleteFunc(slices.Clone(s.community.Sections), func(section Section) bool {
		return !refersTo(section.Badges, access) && !refersTo(section.Lists, access)
	})
	if len(sections) == 0 {
		return nil, wire.Invalid("access", access.String(), "must be a badge or list that a section names")
	}
	return sections, model.CheckKeys("p", keys...)
}

func refersTo(refs []Ref, a moot.Address) bool { return slices.Contains(addresses(refs), a) }

func (s *State) staysListed(list moot.Address, key string, lost []moot.Address) bool {
	return slices.ContainsFunc(s.community.Sections, func(section Section) bool {
		others := slices.DeleteFunc(slices.Clone(section.Badges), func(badge Ref) bool { return slices.Contains(lost, badge.Address) })
		return refersTo(section.Lists, list) && s.hasAnyBadge(others, key)
	})
}

// withdraw deletes the keys' awards, and gives those who share them new ones on the same terms.
func (s *State) withdraw(c *Change, badges []moot.Address, revoked map[string]bool) {
	var awards []*nostr.Event
	for _, badge := range badges {
		for key := range revoked {
			awards, c.issuer = append(awards, s.holders[badge][key]...), badge.PubKey
		}
	}
	for _, ev := range core.Signed(awards) {
		award, _ := hierarchy.ParseAward(ev) // it has parsed before
		award.Meta = core.Again(award.Meta)
		c.Awards = append(c.Awards, s.awardsTo(award, slices.DeleteFunc(award.Recipients, func(key string) bool { return revoked[key] }))...)
	}
	// It says whom it removes, if that fits, since a relay drops the award.
	tags := claimTags(s.address)[:1]
	for _, key := range slices.Sorted(maps.Keys(revoked)) {
		if len(revoked) <= core.MostTags/2 && slices.ContainsFunc(badges, func(badge moot.Address) bool { return s.holders[badge][key] != nil }) {
			tags = append(tags, nostr.Tag{"p", key})
		}
	}
	if deletions := core.Deletions(awards, tags...); deletions != nil {
		c.Deletion = new(deletions[0].(moot.Deletion))
		if len(deletions) > 1 {
			c.Author, c.Models = c.issuer, deletions[1:]
		}
	}
}

// finish dates the awards after the last change, also for a caller who signs them one by one.
// Otherwise they could get the id of a deleted award.
func (s *State) finish(c *Change, lists []moot.Address) {
	var latest nostr.Timestamp
	for _, address := range lists {
		list, _ := s.List(address)
		latest = max(latest, list.CreatedAt)
	}
	if len(c.Awards) > 0 {
		for _, ev := range s.input.ValidBy(c.Awards[0].Badge.PubKey, func(ev *nostr.Event) bool { return ev.Kind == hierarchy.KindAward && ev.CreatedAt > latest }) {
			if r := s.input.Against(ev); r != nil && r.Reason == moot.ReasonDeleted && !s.input.IsFuture(ev) {
				latest = max(latest, ev.CreatedAt)
			}
		}
	}
	for i := range c.Awards {
		c.Awards[i].CreatedAt = latest
	}
	if c.Warnings == nil {
		c.Warnings = core.Warnings(c.steps())
	}
}
