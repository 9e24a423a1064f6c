package communikey

import (
	"fmt"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A State is a community as [Resolve] found it. It is safe for concurrent use.
// The zero value is empty, and admits nobody.
type State struct {
	permissions
	rules          option.Set
	isMember       func(key string) moot.Reason // whether any section admits the key
	profile        Profile
	badges         map[moot.Address]*nostr.Event
	offers         []*nostr.Event // forms, newest first
	targetingIndex targetingIndex
	feed           []Item
	roots          map[string]bool // in a branch, by id and address: the posts that are shown, and as false those that a reply awaits
	reviews        map[string][]*nostr.Event
	writePolicy    func() writePolicy       // built by the first Admit
	rankNames      func() map[string]string // built on first use
	core           *core.State
	input          *input.Events
}

// Resolve computes a community's state from any slice of events: its definition,
// profile, lists, badges, awards, bans, forms, targetings, publications and deletions.
// It fails with moot.ErrNotFound if there is no current definition.
//
// If the key has moved its community to kind 32222, and kept itself as the id, Resolve follows
// it: see [State.Address]. It also accepts [RoleHolders], [ListOrBadge], [SameAuthorOnly] and [SignerOnly].
func Resolve(community string, events []*nostr.Event, opts ...moot.Option) (*State, error) {
	return ResolveAddress(addressOf(community), events, opts...)
}

// ResolveAddress is [Resolve] for the address of a definition of kind 10222 or 32222.
// Of the latter, the newest valid version counts.
func ResolveAddress(community moot.Address, events []*nostr.Event, opts ...moot.Option) (*State, error) {
	s, err := resolveAccess(community, events, opts)
	if err != nil {
		return nil, err
	}
	s.profile = selectProfiles(s.input, s.community)[0]
	s.writePolicy = sync.OnceValue(s.newWritePolicy)
	s.offers, s.reviews = s.selectOffers(), s.selectReviews()
	s.selectFeed(append(s.selectBadges(), s.offers...))
	s.rankNames, s.core = sync.OnceValue(s.newRankNames), core.New(s.input, rules{s})
	return s, nil
}

func (s *State) membership() func(string) moot.Reason {
	known, others := s.everyone()
	if others != "" && others != ReasonListMissing {
		others = ReasonNotListed
	}
	return func(key string) moot.Reason {
		switch {
		case s.banned[key]:
			return ReasonBanned
		case known[key]:
			return ""
		}
		return others
	}
}

func (s *State) selectBadges() (selected []*nostr.Event) {
	named := input.Set(s.community.namedBadges()...)
	s.badges = map[moot.Address]*nostr.Event{}
	for ev, badge := range input.Each(s.input, s.input.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == hierarchy.KindBadge && named[moot.AddressOf(ev)])
	}), ParseBadge) {
		s.badges[badge.Address()] = badge.Event
		selected = append(selected, ev)
	}
	return selected
}

func resolveAccess(community moot.Address, events []*nostr.Event, opts []moot.Option) (*State, error) {
	if err := checkCommunity(community, opts); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	found := selectCommunities(in, input.Set(community))
	if len(found) == 0 {
		return nil, fmt.Errorf("%w: no current definition of community %s", moot.ErrNotFound, community)
	}
	s := &State{rules: option.Apply(opts), input: in}
	s.permissions = newPermissions(found[0], selectAccessIndex(in, found...), s.rules)
	s.isMember = s.membership()
	return s, nil
}

func checkCommunity(community moot.Address, opts []moot.Option) error {
	err := model.CheckKeys("community", community.PubKey)
	if err == nil && community != addressOf(community.PubKey) && parseBranch(community.String()) != community {
		err = wire.Invalid("community", community.String(), "must be of kind 10222, or of kind 32222 with 64 hex digits as its d")
	}
	return model.Join(err, checkOptions(opts))
}

// Community returns the definition, as a copy that is safe to edit.
func (s *State) Community() Community {
	c, _ := ParseCommunity(s.community.Event) // it has parsed before
	return c
}

// Address returns the definition's address. For a community that has moved, it is the new one.
func (s *State) Address() moot.Address { return s.community.Address() }

// Profile returns the community's name, picture and description.
func (s *State) Profile() Profile { return s.profile }

// List returns a copy of a list that a section names, if it was among the events. A
// deleted or expired list is empty, and has no Event.
func (s *State) List(address moot.Address) (ProfileList, bool) {
	if at, removed := s.removed[address]; removed {
		return ProfileList{Meta: moot.Meta{Author: address.PubKey, CreatedAt: at}, Slug: address.Identifier}, true
	}
	list, err := ParseProfileList(s.lists[address])
	return list, err == nil
}

// Badge returns a copy of a badge that a section names, if it was among the
// events. Awards count without it.
func (s *State) Badge(address moot.Address) (Badge, bool) {
	badge, err := ParseBadge(s.badges[address])
	return badge, err == nil
}

// Missing returns the lists that sections name but the events do not mention.
func (s *State) Missing() []moot.Address { return s.missing(s.community.Sections) }

// UnaskedRelays returns the relays that the community or a section names and [Load]
// did not ask. They may hold events that the state lacks; see relays.Client.Discover.
// It is nil if the events did not come from relays.
func (s *State) UnaskedRelays() []string {
	urls := s.community.Pointer().Relays
	for _, section := range s.community.Sections {
		urls = append(urls, section.Relays...)
	}
	return s.input.Unasked(urls)
}

// CanPublish returns nil if key may publish the kind here. Otherwise it returns
// a moot.Reason, which is [ReasonListMissing] if that cannot be known. The
// community's own key may publish anything. A key that is not hex is moot.ErrInvalid.
// A relay needs [State.Admit].
func (s *State) CanPublish(key string, kind int) error {
	if err := model.CheckKeys("key", key); err != nil {
		return err
	}
	if s.input == nil {
		return ReasonNoSection
	}
	if reason := s.mayPublish(key, kind); reason != "" {
		return reason
	}
	return nil
}
