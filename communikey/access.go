package communikey

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// Why an event is ignored or a key refused, beside the reasons in package moot.
const (
	// ReasonListMissing means that the answer is unknown: a list that might admit the
	// key is not among the events, or [RoleHolders] was not given for a role. The key
	// is not admitted without that.
	ReasonListMissing moot.Reason = "unknown: a list is missing"

	ReasonNotListed     moot.Reason = "not on the list"
	ReasonNoBadge       moot.Reason = "holds no badge"
	ReasonNoSection     moot.Reason = "no section takes this kind"
	ReasonExclusive     moot.Reason = "may be in one community only"
	ReasonOtherAuthor   moot.Reason = "targets another's publication"
	ReasonNoPublication moot.Reason = "publication is missing"
	ReasonNoRoot        moot.Reason = "its thread is not shown" // in kind 32222
	ReasonBanned        moot.Reason = "banned"                  // by a [MemberBan]
	ReasonHidden        moot.Reason = "hidden"                  // by a [ContentBan]
)

// An accessIndex holds the lists, awards and bans of one or more communities.
type accessIndex struct {
	lists   map[moot.Address]*nostr.Event
	removed map[moot.Address]nostr.Timestamp           // deleted or expired lists, and the time a new one must follow
	groups  map[moot.Address]*group                    // of every list and badge
	holders map[moot.Address]map[string][]*nostr.Event // the awards, by badge and recipient

	moderations map[moot.Address]*moderation // by community
}

// selectDefinitions selects the definitions of the wanted communities, in the order of their
// addresses. For one that has moved it gives the new definition.
func selectDefinitions(in *input.Events, wanted map[moot.Address]bool) []*nostr.Event {
	moved := map[string]bool{}
	selected := in.SelectNewestWanted(func(ev *nostr.Event) moot.Reason {
		if ev.Kind != KindBranch {
			return moot.ReasonUnrelated
		}
		switch a := moot.AddressOf(ev); {
		case !wanted[a] && (a.Identifier != a.PubKey || !wanted[addressOf(a.PubKey)]):
			return moot.ReasonUnrelated
		case wire.CheckSize(ev) != nil || breaches(ev) != nil:
			return moot.ReasonUnreadable
		}
		return input.Wanted
	})
	for _, ev := range selected {
		moved[ev.PubKey] = moved[ev.PubKey] || moot.AddressOf(ev).Identifier == ev.PubKey
	}
	for _, ev := range in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindCommunity && wanted[addressOf(ev.PubKey)])
	}) {
		// Deleting the new definition must not bring back the old one, which has none of its bans.
		ended := in.ValidBy(ev.PubKey, func(d *nostr.Event) bool {
			return d.Kind == moot.KindDeletion && d.CreatedAt >= ev.CreatedAt && wire.DeletedBranch(d) == movedTo(addressOf(ev.PubKey)).String()
		})
		if moved[ev.PubKey] || len(ended) > 0 {
			in.Reject(ev, moot.ReasonSuperseded, nil)
		} else {
			selected = append(selected, ev)
		}
	}
	slices.SortFunc(selected, func(a, b *nostr.Event) int { return moot.AddressOf(a).Compare(moot.AddressOf(b)) })
	return selected
}

func selectCommunities(in *input.Events, wanted map[moot.Address]bool) []Community {
	return input.Parse(in, selectDefinitions(in, wanted), ParseCommunity)
}

func selectAccessIndex(in *input.Events, communities ...Community) accessIndex {
	r := accessIndex{
		lists: map[moot.Address]*nostr.Event{}, removed: map[moot.Address]nostr.Timestamp{}, groups: map[moot.Address]*group{},
		holders: map[moot.Address]map[string][]*nostr.Event{}, moderations: map[moot.Address]*moderation{},
	}
	var lists, badges []moot.Address
	for _, c := range communities {
		lists, badges = append(lists, c.lists()...), append(badges, c.badges()...)
	}
	resigned := r.selectLists(in, distinct(lists))
	r.selectHolders(in, distinct(badges))
	for _, c := range communities {
		r.moderations[c.address()] = newModeration(c, func(list moot.Address) bool {
			// In kind 10222 a missing list still makes a moderator, or a relay could lift bans by withholding
			// it. In a branch it is an invitation that has not been taken up.
			return !resigned[list] && (c.Slug == "" || r.lists[list] != nil)
		})
	}
	selectBans(in, r.moderations)
	return r
}

// selectLists returns the lists that their authors have declined or removed.
func (r accessIndex) selectLists(in *input.Events, lists []moot.Address) (resigned map[moot.Address]bool) {
	resigned = map[moot.Address]bool{}
	for _, a := range lists {
		r.groups[a] = &group{}
	}
	selected := in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindProfileList && r.groups[moot.AddressOf(ev)] != nil)
	})
	for _, list := range input.Parse(in, selected, ParseProfileList) {
		a := list.Address()
		r.lists[a], resigned[a] = list.Event, list.Declined
		if list.Declined {
			list.Members = nil
		}
		r.groups[a].keys = input.Set(list.Members...)
	}
	for _, a := range lists {
		if r.lists[a] != nil {
			continue
		}
		if removal, removed := in.RemovalAt(a); removed {
			r.removed[a], resigned[a] = removal.At, true
			r.groups[a].keys = map[string]bool{}
		}
	}
	return resigned
}

func (r accessIndex) selectHolders(in *input.Events, badges []moot.Address) {
	issuers := map[string]string{}
	for _, badge := range badges {
		issuers[badge.String()] = badge.PubKey
		r.groups[badge], r.holders[badge] = &group{map[string]bool{}}, map[string][]*nostr.Event{}
	}
	for ev, award := range input.Each(in, selectAwards(in, issuers), hierarchy.ParseAward) {
		for key := range input.Set(award.Recipients...) {
			r.holders[award.Badge][key] = append(r.holders[award.Badge][key], ev)
			r.groups[award.Badge].keys[key] = true
		}
	}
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

func (r accessIndex) hasAnyBadge(badges []Ref, key string) bool {
	return slices.ContainsFunc(badges, func(badge Ref) bool { return r.holders[badge.Address][key] != nil })
}

// missing returns the lists that the sections name but the events do not include.
func (r accessIndex) missing(sections []Section) []moot.Address {
	return slices.DeleteFunc(Community{Sections: sections}.lists(), func(list moot.Address) bool { return r.groups[list].keys != nil })
}

// keysIn returns the keys that are on any of the lists, or hold any of the badges.
func (r accessIndex) keysIn(refs []Ref) map[string]bool {
	keys := map[string]bool{}
	for _, a := range distinct(addresses(refs)) {
		maps.Copy(keys, r.groups[a].keys)
	}
	return keys
}
