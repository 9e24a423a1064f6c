package hierarchy

import (
	"context"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/fetch"
	"github.com/nostrmoot/moot/internal/model"
	"github.com/nostrmoot/moot/internal/pile"
	"github.com/nostrmoot/moot/internal/query"
)

// Load fetches a community, with its whole feed, and resolves it. Beside a
// moot.IncompleteError it returns what it has, which may lack a ban.
func Load(ctx context.Context, src moot.Source, community moot.Address, opts ...moot.Option) (*State, error) {
	if err := model.CheckAddress("community", community, KindCommunity); err != nil {
		return nil, err
	}
	f := fetch.New(ctx, src)
	f.Whole(CommunityFilters(community))
	if c, err := takeCommunity(pile.New(f.Events(), opts), community); err == nil {
		f.Whole(BadgeFilters(c))
		// The last filter covers the second, but some relays refuse one without kinds.
		got := f.Get(AwardFilters(c), FeedFilters(community), query.AnyKind().Refs("A", community).Filters())
		more := f.Narrow(func() []string { return newLadder(c).with(f.Events()).seats().keys() })
		f.Settle(byHopefuls(c, append(got, more...)))
	}
	state, err := Resolve(community, f.Events(), opts...)
	return state, f.Err(err)
}

// LoadMemberships fetches and resolves the communities that a user belongs to.
func LoadMemberships(ctx context.Context, src moot.Source, user string, opts ...moot.Option) (*Memberships, error) {
	if err := model.CheckKeys("user", user); err != nil {
		return nil, err
	}
	f := fetch.New(ctx, src)
	f.Whole(ListingFilters(f.Whole(MembershipFilters(user))))
	var badges, roots []moot.Address
	_, communities := takeCandidates(pile.New(f.Events(), opts), user)
	for _, c := range communities {
		badges, roots = append(badges, c.badges()...), append(roots, c.Address())
	}
	f.Whole(query.Kinds(KindAward).Refs("a", badges...).Filters(), ModerationFilters(roots...))
	memberships, err := ResolveMemberships(user, f.Events(), opts...)
	return memberships, f.Err(err)
}

// byHopefuls leaves out the events of keys that no chain could admit, whose
// deletions are not worth fetching.
func byHopefuls(c Community, events []*nostr.Event) []*nostr.Event {
	hopefuls := newLadder(c).with(events).seats()
	return slices.DeleteFunc(events, func(ev *nostr.Event) bool {
		_, ok := hopefuls[ev.PubKey]
		return !ok
	})
}
