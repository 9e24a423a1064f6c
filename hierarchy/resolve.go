package hierarchy

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/option"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// Resolve works out the community at an address from any slice of events: its
// definition, awards, moderation, content and deletions. It fails with
// moot.ErrNotFound if no definition stands.
//
// It checks the signatures only of those whom a chain of awards might admit.
func Resolve(community moot.Address, events []*nostr.Event, opts ...moot.Option) (*State, error) {
	// The clock is fixed first, so that the sieve sees the definition that the pile will.
	set := option.Apply(opts)
	opts = append(slices.Clip(opts), moot.At(set.Now()))
	var strangers []*nostr.Event
	if !set.Verified {
		events, strangers = sift(community, events, opts)
	}
	in := input.New(events, opts)
	c, err := selectCommunity(in, community)
	if err != nil {
		return nil, err
	}
	s := &State{community: c, root: community.String(), input: in}
	tagged := s.selectBadges()
	seats, awards := s.selectAwards()

	content := in.Select(func(ev *nostr.Event) moot.Reason {
		if !s.isOurs(ev) {
			return moot.ReasonUnrelated
		}
		return roster{seats: seats}.mayTakePart(ev.PubKey)
	})
	// What an earlier stage took is content too, if it carries our tag.
	sorted := len(content)
	for _, taken := range [][]*nostr.Event{tagged, awards, {c.Event}} {
		for _, ev := range taken {
			if s.isOurs(ev) {
				content = append(content, ev)
			}
		}
	}
	if len(content) > sorted {
		slices.SortFunc(content, wire.NewestFirst)
	}
	s.moderate(seats, content)
	in.SetAside(strangers, func(ev *nostr.Event) moot.Reason {
		if _, isAward := s.ladder.rankOf(ev); isAward || s.isOurs(ev) {
			return ReasonNotMember
		}
		return moot.ReasonUnrelated
	})
	return s, nil
}

func selectCommunity(in *input.Events, a moot.Address) (Community, error) {
	if err := model.CheckAddress("community", a, KindCommunity); err != nil {
		return Community{}, err
	}
	ev := in.SelectAt(a)
	if ev == nil {
		return Community{}, fmt.Errorf("%w: no standing definition of community %s", moot.ErrNotFound, wire.Quote(a.Identifier))
	}
	return ParseCommunity(ev)
}

// selectBadges selects the badge definitions, which give the ranks their names.
func (s *State) selectBadges() []*nostr.Event {
	ranks := s.community.ranks()
	taken := s.input.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindBadge && ranks[moot.AddressOf(ev)] > 0)
	})
	s.badges = map[int]Badge{}
	for _, badge := range slices.Backward(input.Parse(s.input, taken, ParseBadge)) {
		s.badges[ranks[badge.Address()]] = badge
	}
	return taken
}

type placing struct {
	award *nostr.Event
	rung  int
}

func (s *State) selectAwards() (seats, []*nostr.Event) {
	l := newLadder(s.community)
	// Believing every award admits everyone that the genuine ones do. Nobody
	// else's signature is worth checking.
	var hopefuls seats
	if !s.input.Verified() {
		hopefuls = l.with(s.input.Unverified()).seats()
	}
	var wanted []placing
	awards := s.input.SelectUnsorted(func(ev *nostr.Event) moot.Reason {
		rung, ours := l.byBadge[claimedBadge(ev)]
		if !ours {
			return moot.ReasonUnrelated
		}
		if _, ok := hopefuls[ev.PubKey]; !ok && hopefuls != nil {
			return ReasonNotMember
		}
		wanted = input.Append(wanted, placing{ev, rung})
		return input.Wanted
	})
	// What stands is in the order in which it was wanted, so no tag is read again.
	for _, ev := range awards {
		wanted = wanted[slices.IndexFunc(wanted, func(p placing) bool { return p.award == ev }):]
		l.rungs[wanted[0].rung].awards = append(l.rungs[wanted[0].rung].awards, ev)
	}
	s.ladder = l
	seats, void := s.ladder.climb()
	for _, ev := range void {
		rank, _ := l.rankOf(ev)
		s.input.Reject(ev, cmp.Or(seats.mayAward(ev.PubKey, rank), moot.ReasonUnreadable), nil)
	}
	return seats, awards
}

func (s *State) isOurs(ev *nostr.Event) bool { return wire.Has(ev.Tags, "A", s.root) }
