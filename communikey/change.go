package communikey

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/model"
	"github.com/nostrmoot/moot/internal/pile"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Change is everything that granting or revoking access takes. It is made
// from the lists as they were resolved: publish it and resolve again before
// making another, or the second undoes the first.
type Change struct {
	// Deletion withdraws awards. Like Award, it is for the badge's issuer to sign.
	Deletion *moot.Deletion
	// Award gives the badge: in a revocation, back to those who shared a deleted award.
	Award *hierarchy.Award
	// Lists are the edited lists, each for its Author to sign.
	Lists []ProfileList

	issuer string
}

// Grant admits keys. access is one of the community's badges, which is awarded
// and also puts the keys on a list of each section that names it; or, for a
// section without badges, one of its lists.
//
// It fails with [ReasonListMissing] rather than write over a list that it has
// not seen, so a new community starts by publishing its lists empty.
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
			// The issuer's own list where there is one, so that one key can sign it all.
			own := slices.IndexFunc(section.Lists, func(list Ref) bool { return list.Address.PubKey == access.PubKey })
			if len(section.Lists) > 0 {
				lists = append(lists, section.Lists[max(own, 0)].Address)
			}
		}
		c.award(access, slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return s.holders[access][key] != nil }))
	}
	return s.editLists(c, lists, func(list moot.Address, members []string) []string {
		return append(members, slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return s.listed[list][key] })...)
	})
}

// Revoke is the reverse of [State.Grant]. A key stays on a list if it holds
// another badge of a section that uses that list.
func (s *State) Revoke(access moot.Address, keys ...string) (Change, error) {
	sections, err := s.sectionsWith(access, keys)
	if err != nil {
		return Change{}, err
	}
	c, revoked := Change{issuer: access.PubKey}, pile.Set(keys...)
	lists := []moot.Address{access}
	if access.Kind == hierarchy.KindBadge {
		lists = Community{Sections: sections}.lists()
		c.withdraw(access, s.holders[access], revoked)
	}
	return s.editLists(c, lists, func(list moot.Address, members []string) []string {
		return slices.DeleteFunc(members, func(key string) bool {
			return revoked[key] && (list == access || !s.keepsPlace(list, key, access))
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

func (s *State) keepsPlace(list moot.Address, key string, lost moot.Address) bool {
	return slices.ContainsFunc(s.community.Sections, func(section Section) bool {
		others := slices.DeleteFunc(slices.Clone(section.Badges), func(badge Ref) bool { return badge.Address == lost })
		return refersTo(section.Lists, list) && s.holdsAny(others, key)
	})
}

func (c *Change) award(badge moot.Address, keys []string) {
	if len(keys) > 0 {
		c.Award = &hierarchy.Award{Badge: badge, Recipients: keys}
	}
}

func (c *Change) withdraw(badge moot.Address, holders map[string][]*nostr.Event, revoked map[string]bool) {
	var awards []*nostr.Event
	for key := range revoked {
		awards = append(awards, holders[key]...)
	}
	if awards == nil {
		return
	}
	slices.SortFunc(awards, wire.NewestFirst)
	deleted := pile.Set(awards...)
	c.Deletion = new(moot.Delete(slices.Compact(awards)...))

	var bystanders []string
	for key, held := range holders {
		if !revoked[key] && !slices.ContainsFunc(held, func(ev *nostr.Event) bool { return !deleted[ev] }) {
			bystanders = append(bystanders, key)
		}
	}
	slices.Sort(bystanders)
	c.award(badge, bystanders)
}

func (s *State) editLists(c Change, lists []moot.Address, edit func(moot.Address, []string) []string) (Change, error) {
	for _, address := range distinct(lists) {
		list, ok := s.lists[address]
		if !ok {
			return Change{}, fmt.Errorf("%w: %s", ReasonListMissing, wire.Quote(address.Identifier))
		}
		if c.Award != nil {
			// Dated after the last change, it cannot be the twin of an award just deleted.
			c.Award.CreatedAt = max(c.Award.CreatedAt, list.CreatedAt)
		}
		if members := edit(address, slices.Clone(list.Members)); len(members) != len(list.Members) {
			list.Members = members
			c.Lists = append(c.Lists, list)
		}
	}
	return c, nil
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
	var models []moot.Model
	var authors []string
	if c.Deletion != nil {
		models, authors = append(models, *c.Deletion), append(authors, c.issuer)
	}
	if c.Award != nil {
		models, authors = append(models, *c.Award), append(authors, c.Award.Badge.PubKey)
	}
	for _, list := range c.Lists {
		models, authors = append(models, list), append(authors, list.Author)
	}
	for _, author := range authors {
		if byKey[author] == nil {
			return nil, fmt.Errorf("cannot sign: the change needs the key %s", wire.Quote(author))
		}
	}
	events := make([]*nostr.Event, len(models))
	for i, m := range models {
		var err error
		if events[i], err = moot.Sign(ctx, byKey[authors[i]], m, opts...); err != nil {
			return nil, err
		}
	}
	return events, nil
}
