package hierarchy

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Resolve works out the community at an address from any slice of events: its
// definition, awards, approvals, moderation, content and deletions. It fails with
// moot.ErrNotFound if there is no current definition.
//
// In a ranked community it verifies only the events of those whom a chain of awards
// might admit. It always verifies a post that it takes from inside an approval. It
// also takes [BansVoidAwards], [OpenReplies], moot.Newest and moot.Since.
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
	s.selectBadges()

	// 2. The awards give everyone else a rank.
	s.selectAwards()
	ranks, void := s.authority.assignRanks()

	// 3. The events of those with a rank count. Without badges, so do anyone's posts.
	moderation, content := s.selectTagged(ranks)
	s.moderation = input.Parse(s.input, moderation, parseModeration)

	// 4. Bans and reports apply from the strongest rank down.
	if s.input.Options().BansVoidAwards {
		s.authority = s.authority.voidedBy(s.moderation)
		ranks, void = s.authority.assignRanks()
	}
	s.applyModeration(ranks, content)
	for _, ev := range void {
		s.input.Reject(ev, cmp.Or(s.judgeAward(ev), moot.ReasonUnreadable), nil)
	}

	// 5. The feed is the content that is left. In a plain community it must be approved too.
	s.indexApprovals()
	s.buildFeed(content)
	s.core = core.New(s.input, rules{s})
	return s, nil
}

func newState(c Community, in *input.Events) *State {
	s := &State{community: c, root: c.Address().String(), sort: c.Sort(), input: in}
	s.bestRanks = sync.OnceValue(s.findBestRanks)
	return s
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
func (s *State) selectBadges() {
	ranks := s.community.ranks()
	selected := input.SelectFrom(s.input, s.community.badgeOwners(), moot.ReasonUnrelated, func(ev *nostr.Event) bool {
		return ev.Kind == KindBadge && ranks[moot.AddressOf(ev)] > 0
	})
	s.badges = map[int]Badge{}
	for _, badge := range slices.Backward(input.Parse(s.input, selected, ParseBadge)) {
		s.badges[ranks[badge.Address()]] = badge
	}
}

// selectAwards selects the awards that are current. One that its author has
// deleted is not, and that is all there is to revoking.
func (s *State) selectAwards() {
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
		if !s.authority.add(ev, authors[i]) {
			s.input.Reject(ev, moot.ReasonUnrelated, nil)
		}
	}
}

func (s *State) judgeAward(ev *nostr.Event) moot.Reason {
	if s.authority.bans != nil && s.roster.banned[ev.PubKey] {
		return ReasonBanned
	}
	rank, _ := s.authority.rankOf(ev)
	return s.roster.ranks.mayAward(ev.PubKey, rank)
}

// selectTagged selects the events that carry the community's tag, and members' other reports, newest first.
func (s *State) selectTagged(ranks rankTable) (moderation, content []*nostr.Event) {
	var anyones []*nostr.Event
	if s.sort != SortRanked {
		anyones = s.input.Select(func(ev *nostr.Event) moot.Reason {
			return input.WantIf(s.sort.letsAnyonePost(ev.Kind) && s.isTagged(ev))
		})
	}
	members := input.SelectFrom(s.input, ranks, ReasonNotMember, func(ev *nostr.Event) bool {
		return s.isTagged(ev) && (s.sort != SortPlain || ev.Kind != KindApproval) || isOrdinaryReport(ev)
	})
	for _, ev := range input.Merge(anyones, members, input.Itself) {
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
		return wire.Has(ev.Tags, "A", s.root) || wire.Has(ev.Tags, "a", s.root) // before NIP-22, in an "a"
	}
	return wire.Has(ev.Tags, "A", s.root)
}

// BansVoidAwards makes a banned member's awards grant nothing, whatever their
// dates. Those who depend on that member then leave with them, and return if the
// ban is lifted; see [State.Dependents].
//
// By default, as the spec says, the awards stay valid. A banned member can then
// return for ever under new keys, and use those to ban weaker members.
func BansVoidAwards() moot.Option { return func(s *option.Set) { s.BansVoidAwards = true } }

// OpenReplies shows anyone's reply under a post that a plain community shows, unless the
// reply is banned. The usual apps approve only first posts, and show all that answers
// them. It is an option because it lets strangers write there. It includes moot.Threads.
func OpenReplies() moot.Option { return func(s *option.Set) { s.OpenReplies, s.Threads = true, true } }
