package communikey

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Change is all the events needed to do something, such as to grant access or to ban.
// A grant or revocation is based on the lists as they were resolved. Publish it and
// resolve again before you make another, or the second undoes the first.
type Change struct {
	// Deletion withdraws awards. Like Awards, it is for the badge's issuer to sign.
	Deletion *moot.Deletion
	// Awards give the badge. In a revocation, each replaces a deleted award for its
	// other recipients, with the same tags, such as its expiry.
	Awards []hierarchy.Award
	// Lists are the edited lists, each for its Author to sign.
	Lists []ProfileList

	// Models are the events of any other action, for Author to sign, in the order to
	// publish them. Those actions fail with a moot.Reason if the key cannot do them.
	Models []moot.Model
	Author string
	// Remaining are others' bans that still count after [State.Unban], newest first.
	Remaining []*nostr.Event
	// StillIn are the sections that still show a post after [State.BanPost].
	StillIn []string

	issuer string
	after  *nostr.Event // Models are dated after it, so that one which repeats a deleted event is new
}

// Grant admits keys. access is a badge of the community, or a list of a section
// without badges. A badge is awarded, and the keys are also added to a list of each
// section that names it.
//
// Grant fails with [ReasonListMissing] rather than overwrite a list that it has not
// seen. So a new community must first publish its lists, empty. A list that is known
// to be deleted or expired is created again.
func (s *State) Grant(access moot.Address, keys ...string) (Change, error) {
	sections, err := s.sectionsWith(access, keys)
	if err != nil {
		return Change{}, err
	}
	c := Change{issuer: access.PubKey}
	keys = slices.Compact(slices.Sorted(slices.Values(keys)))
	lists := []moot.Address{access}
	if access.Kind == hierarchy.KindBadge {
		lists = nil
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
		if lacking := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return s.holders[access][key] != nil }); len(lacking) > 0 {
			c.Awards = s.awardsTo(access, lacking)
		}
	}
	for _, list := range lists {
		if s.isDeclined(Ref{Address: list}) {
			return Change{}, wire.Invalid("access", list.String(), "is a list that its author has declined, and admits nobody")
		}
	}
	return s.editLists(c, lists, func(list moot.Address, members []string) []string {
		return append(members, slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return s.groups[list].keys[key] })...)
	})
}

func (s *State) isDeclined(ref Ref) bool {
	list := s.lists[ref.Address]
	return list != nil && wire.Has(list.Tags, "status", statusDeclined)
}

func (s *State) awardsTo(badge moot.Address, keys []string) (awards []hierarchy.Award) {
	size := len(keys)
	if s.community.followsBudabit() {
		size = 1 // it ignores an award to several
	}
	for some := range slices.Chunk(keys, size) {
		awards = append(awards, hierarchy.Award{Badge: badge, Recipients: some})
	}
	return awards
}

// Revoke is the reverse of [State.Grant]. A key stays on a list if it holds
// another badge of a section that uses that list.
func (s *State) Revoke(access moot.Address, keys ...string) (Change, error) {
	sections, err := s.sectionsWith(access, keys)
	if err != nil {
		return Change{}, err
	}
	c, revoked := Change{issuer: access.PubKey}, input.Set(keys...)
	lists := []moot.Address{access}
	if access.Kind == hierarchy.KindBadge {
		lists = Community{Sections: sections}.lists()
		c.withdraw(s.holders[access], revoked)
	}
	return s.editLists(c, lists, func(list moot.Address, members []string) []string {
		return slices.DeleteFunc(members, func(key string) bool {
			return revoked[key] && (list == access || !s.staysListed(list, key, access))
		})
	})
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

func (s *State) staysListed(list moot.Address, key string, lost moot.Address) bool {
	return slices.ContainsFunc(s.community.Sections, func(section Section) bool {
		others := slices.DeleteFunc(slices.Clone(section.Badges), func(badge Ref) bool { return badge.Address == lost })
		return refersTo(section.Lists, list) && s.hasAnyBadge(others, key)
	})
}

func (c *Change) withdraw(holders map[string][]*nostr.Event, revoked map[string]bool) {
	var awards []*nostr.Event
	for key := range revoked {
		awards = append(awards, holders[key]...)
	}
	if awards == nil {
		return
	}
	slices.SortFunc(awards, wire.NewestFirst)
	awards = slices.Compact(awards)
	c.Deletion = new(moot.Delete(awards...))
	for _, ev := range awards {
		award, _ := hierarchy.ParseAward(ev) // it has parsed before
		if award.Recipients = slices.DeleteFunc(award.Recipients, func(key string) bool { return revoked[key] }); len(award.Recipients) > 0 {
			c.Awards = append(c.Awards, award)
		}
	}
}

func (s *State) editLists(c Change, lists []moot.Address, edit func(moot.Address, []string) []string) (Change, error) {
	var latest nostr.Timestamp
	for _, address := range distinct(lists) {
		list, ok := s.List(address)
		if !ok {
			return Change{}, fmt.Errorf("%w: %s", ReasonListMissing, wire.Quote(address.Identifier))
		}
		latest = max(latest, list.CreatedAt)
		if members := edit(address, list.Members); len(members) != len(list.Members) {
			list.Members = members
			c.Lists = append(c.Lists, list)
		}
	}
	// Date the awards after the last change, or they could get the id of a deleted award.
	if len(c.Awards) > 0 {
		latest = max(latest, s.lastDeleted(c.issuer))
	}
	for i := range c.Awards {
		c.Awards[i].CreatedAt = max(c.Awards[i].CreatedAt, latest)
	}
	return c, nil
}

// lastDeleted returns the time of the newest award that the issuer has deleted.
func (s *State) lastDeleted(issuer string) (at nostr.Timestamp) {
	for ev := range s.input.UnverifiedBy(issuer) {
		if ev.Kind != hierarchy.KindAward || ev.CreatedAt <= at || s.awards[ev] {
			continue
		}
		if r := s.input.Check(ev); r != nil && r.Reason == moot.ReasonDeleted {
			at = ev.CreatedAt
		}
	}
	return at
}

// Sign signs each part with the signer it needs, and returns the events to
// publish. It signs nothing if a signer is lacking.
func (c Change) Sign(ctx context.Context, signers []nostr.Signer, opts ...moot.Option) ([]*nostr.Event, error) {
	byKey := map[string]nostr.Signer{}
	for _, signer := range signers {
		if signer == nil {
			return nil, errors.New("cannot sign: a signer is nil")
		}
		key, err := signer.GetPublicKey(ctx)
		if err != nil {
			return nil, fmt.Errorf("asking a signer for its key: %w", err)
		}
		byKey[key] = signer
	}
	type part struct {
		model  moot.Model
		author string
	}
	var parts []part
	if c.Deletion != nil {
		parts = append(parts, part{*c.Deletion, c.issuer})
	}
	for _, award := range c.Awards {
		parts = append(parts, part{award, award.Badge.PubKey})
	}
	for _, list := range c.Lists {
		parts = append(parts, part{list, list.Author})
	}
	for _, m := range c.Models {
		parts = append(parts, part{m, c.Author})
	}
	opts = append(slices.Clip(opts), moot.After(c.after))
	for _, p := range parts {
		if byKey[p.author] == nil {
			return nil, fmt.Errorf("cannot sign: the change needs the key %s", wire.Quote(p.author))
		}
	}
	events := make([]*nostr.Event, len(parts))
	for i, p := range parts {
		var err error
		if events[i], err = moot.Sign(ctx, byKey[p.author], p.model, opts...); err != nil {
			return nil, err
		}
	}
	return events, nil
}
