package hierarchy

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Resolve works out the community at an address from any slice of events: its
// definition, awards, approvals, moderation, content and deletions. It fails with
// moot.ErrNotFound if there is no current definition.
//
// In a ranked community it verifies only the events of those whom a chain of awards
// might admit. It always verifies a post that it takes from inside an approval. It
// also takes [BansVoidAwards], moot.Newest and moot.Since.
func Resolve(community moot.Address, events []*nostr.Event, opts ...moot.Option) (*State, error) {
	in := input.New(events, opts)

	// 1. The definition names the sort, the leaders, and the badge of each rank.
	c, err := selectCommunity(in, community)
	if err != nil {
		return nil, err
	}
	s := newState(c, in)
	if s.sort == SortPlain {
		s.input = withEmbeddedPosts(c, events, opts)
	}
	badges := s.selectBadges()

	// 2. The awards give everyone else a rank.
	taggedAwards := s.selectAwards()
	ranks, void := s.authority.assignRanks()

	// 3. The events of those with a rank count. Without badges, so do anyone's posts.
	posts := s.selectAnyonesPosts()
	moderation, content := s.selectTagged(ranks, posts, badges, taggedAwards, []*nostr.Event{c.Event})
	s.measures = input.Parse(s.input, moderation, parseMeasure)

	// 4. Bans and reports apply from the strongest rank down.
	if s.input.Options().BansVoidAwards {
		s.authority = s.authority.voidedBy(s.measures)
		ranks, void = s.authority.assignRanks()
	}
	s.applyModeration(ranks, content)
	for _, ev := range void {
		s.input.Reject(ev, cmp.Or(s.judgeAward(ev), moot.ReasonUnreadable), nil)
	}

	// 5. The feed is the content that is left. In a plain community it must be approved too.
	s.indexApprovals()
	s.buildFeed(content)
	s.threads = s.newThreads()
	return s, nil
}

func newState(c Community, in *input.Events) *State {
	return &State{community: c, root: c.Address().String(), sort: c.Sort(), input: in, given: in}
}

func selectCommunity(in *input.Events, a moot.Address) (Community, error) {
	if err := model.CheckAddress("community", a, KindCommunity); err != nil {
		return Community{}, err
	}
	ev := in.SelectAt(a)
	if ev == nil {
		return Community{}, fmt.Errorf("%w: no current definition of community %s", moot.ErrNotFound, wire.Quote(a.Identifier))
	}
	return ParseCommunity(ev)
}

// selectBadges selects the badge definitions, which give the ranks their names.
func (s *State) selectBadges() []*nostr.Event {
	ranks := s.community.ranks()
	selected := input.SelectFrom(s.input, s.community.badgeOwners(), moot.ReasonUnrelated, func(ev *nostr.Event) bool {
		return ev.Kind == KindBadge && ranks[moot.AddressOf(ev)] > 0
	})
	s.badges = map[int]Badge{}
	for _, badge := range slices.Backward(input.Parse(s.input, selected, ParseBadge)) {
		s.badges[ranks[badge.Address()]] = badge
	}
	return selected
}

// selectAwards selects the awards that are current. One that its author has
// deleted is not, and that is all there is to revoking. It returns those that carry
// the community's tag, which spares reading every award's tags once more.
func (s *State) selectAwards() (tagged []*nostr.Event) {
	s.authority = newAuthority(s.community)
	var awards []*nostr.Event
	if s.input.Verified() {
		// Selecting an award then costs less than reading its tags.
		awards = s.input.SelectUnsorted(func(ev *nostr.Event) moot.Reason { return input.WantIf(ev.Kind == KindAward) })
	} else {
		awards = input.SelectFrom(s.input, s.authority.candidates(s.input), ReasonNotMember, s.authority.isAward)
	}
	authors := s.input.AuthorNumbers(awards)
	for i, ev := range input.WithTags(awards, 'a') {
		ours := s.authority.add(ev, authors[i])
		if s.isTagged(ev) {
			tagged = append(tagged, ev)
		} else if !ours {
			s.input.Reject(ev, moot.ReasonUnrelated, nil)
		}
	}
	return tagged
}

func (s *State) judgeAward(ev *nostr.Event) moot.Reason {
	if s.authority.bans != nil && s.roster.banned[ev.PubKey] {
		return ReasonBanned
	}
	rank, _ := s.authority.rankOf(ev)
	return s.roster.ranks.mayAward(ev.PubKey, rank)
}

// selectAnyonesPosts selects the posts that need no rank.
func (s *State) selectAnyonesPosts() []*nostr.Event {
	if s.sort == SortRanked {
		return nil
	}
	return s.input.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(s.sort.letsAnyonePost(ev.Kind) && s.isTagged(ev))
	})
}

// selectTagged selects the events that carry the community's tag, newest first.
// Those that an earlier step selected may carry it too.
func (s *State) selectTagged(ranks rankTable, earlier ...[]*nostr.Event) (moderation, content []*nostr.Event) {
	tagged := input.SelectFrom(s.input, ranks, ReasonNotMember, s.isTagged)
	sorted := len(tagged)
	for _, events := range earlier {
		for _, ev := range events {
			if s.isTagged(ev) {
				tagged = append(tagged, ev)
			}
		}
	}
	if len(tagged) > sorted {
		slices.SortFunc(tagged, wire.NewestFirst)
	}
	for _, ev := range tagged {
		if ev.Kind == KindModeration {
			moderation = append(moderation, ev)
		} else {
			content = append(content, ev)
		}
	}
	return moderation, content
}

// isTagged reports whether ev is content or moderation that names the community.
func (s *State) isTagged(ev *nostr.Event) bool {
	if s.sort == SortPlain && ev.Kind != KindModeration {
		return isSubmission(ev, s.root)
	}
	return wire.Has(ev.Tags, "A", s.root)
}
