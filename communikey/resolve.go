package communikey

import (
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/model"
	"github.com/nostrmoot/moot/internal/option"
	"github.com/nostrmoot/moot/internal/pile"
)

// A State is a community as [Resolve] found it. It is safe for concurrent use.
type State struct {
	gate
	profile Profile
	feed    []Item
	pile    *pile.Pile
}

// Resolve works out the community of a key from any slice of events: its
// definition and profile, lists, awards, targetings, publications and
// deletions. It fails with moot.ErrNotFound if no definition stands.
//
// It also takes [ListOrBadge], [SameAuthorOnly] and [SignerOnly].
func Resolve(community string, events []*nostr.Event, opts ...moot.Option) (*State, error) {
	s, err := resolveAccess(community, events, opts)
	if err != nil {
		return nil, err
	}
	s.profile = takeProfiles(s.pile, s.community)[0]
	s.takeFeed(option.Apply(opts))
	return s, nil
}

func resolveAccess(community string, events []*nostr.Event, opts []moot.Option) (*State, error) {
	if err := model.CheckKeys("community", community); err != nil {
		return nil, err
	}
	p := pile.New(events, opts)
	found := takeCommunities(p, pile.Set(community))
	if len(found) == 0 {
		return nil, fmt.Errorf("%w: no standing definition of community %s", moot.ErrNotFound, community)
	}
	return &State{gate: newGate(found[0], takeRegister(p, found...), option.Apply(opts).ListOrBadge), pile: p}, nil
}

// Community returns the definition, as a copy that is safe to edit.
func (s *State) Community() Community {
	c, _ := ParseCommunity(s.community.Event) // it has parsed before
	return c
}

// Profile returns the community's name, picture and description.
func (s *State) Profile() Profile { return s.profile }

// List returns a copy of a list that a section names, if it was among the events.
func (s *State) List(address moot.Address) (ProfileList, bool) {
	list, err := ParseProfileList(s.lists[address])
	return list, err == nil
}

// Missing returns the lists that sections name and that were not among the events.
func (s *State) Missing() []moot.Address { return s.missing(s.community.Sections) }

// Ignored returns the events that did not count, and why.
func (s *State) Ignored() []moot.Rejection { return s.pile.Ignored() }

// CanPublish returns nil if key may publish the kind here. Otherwise it returns
// a moot.Reason, which is [ReasonListMissing] if that cannot be known. The
// community's own key may publish anything. A key that is not hex is moot.ErrInvalid.
func (s *State) CanPublish(key string, kind int) error {
	if err := model.CheckKeys("key", key); err != nil {
		return err
	}
	if reason := s.mayPublish(key, kind); reason != "" {
		return reason
	}
	return nil
}
