package hierarchy

import (
	"context"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/fetch"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/above/query"
)

// Load fetches a community, with its whole feed, and resolves it. Beside a
// moot.IncompleteError it returns what it has, which may lack a ban.
func Load(ctx context.Context, src moot.Source, community moot.Address, opts ...moot.Option) (*State, error) {
	if err := model.CheckAddress("community", community, KindCommunity); err != nil {
		return nil, err
	}
	f := fetch.New(ctx, src)
	f.FetchCurrent(CommunityFilters(community))
	if c, err := selectCommunity(input.New(f.Events(), opts), community); err == nil {
		f.FetchCurrent(BadgeFilters(c))
		// The last filter covers the second, but some relays refuse one without kinds.
		got := f.Fetch(AwardFilters(c), FeedFilters(community), query.AnyKind().Refs("A", community).Filters())
		more := f.RetryByAuthor(func() []string { return newLadder(c).with(f.Events()).seats().keys() })
		f.FetchDeletions(byHopefuls(c, append(got, more...)))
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
	f.FetchCurrent(ListingFilters(f.FetchCurrent(MembershipFilters(user))))
	var badges, roots []moot.Address
	_, communities := selectCandidates(input.New(f.Events(), opts), user)
	for _, c := range communities {
		badges, roots = append(badges, c.badges()...), append(roots, c.Address())
	}
	f.FetchCurrent(query.Kinds(KindAward).Refs("a", badges...).Filters(), ModerationFilters(roots...))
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
