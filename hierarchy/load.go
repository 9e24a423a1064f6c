package hierarchy

import (
	"context"
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/fetch"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/above/query"
)

// Load fetches a community and resolves it. It fetches the whole feed, unless
// given moot.Newest or moot.Since. Beside a moot.IncompleteError it returns what
// it has, which may lack a ban.
func Load(ctx context.Context, src moot.Source, community moot.Address, opts ...moot.Option) (*State, error) {
	if err := model.CheckAddress("community", community, KindCommunity); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		definitions := f.Fetch(CommunityFilters(community))
		if c, err := selectCommunity(f.Input(), community); err == nil {
			fetchCommunity(f, c)
		} else {
			f.FetchDeletions(definitions)
		}
	})
	state, err := Resolve(community, f.Events(), f.Options()...)
	return state, f.Err(err)
}

func fetchCommunity(f *fetch.Fetcher, c Community) {
	root := c.Address()
	authority := slices.Concat(CommunityFilters(root), BadgeFilters(c), AwardFilters(c), ModerationFilters(root))
	content := query.AnyKind().Refs("A", root).Filters()
	candidates := func() map[string]bool {
		keys := newAuthority(c).candidates(f.Input())
		maps.Copy(keys, c.badgeOwners())
		return keys
	}
	settle := func() {
		f.RetryByAuthor(func() []string { return slices.Collect(maps.Keys(candidates())) })
		// Nobody else's deletions are worth fetching.
		keys := candidates()
		f.FetchDeletionsBy(slices.Collect(maps.Keys(keys)))
		f.FetchDeletions(slices.DeleteFunc(f.Find(authority, content), func(ev *nostr.Event) bool { return !keys[ev.PubKey] }))
	}
	shown := func() []*nostr.Event {
		s, err := Resolve(root, f.Events(), f.Options()...)
		if err != nil {
			return nil
		}
		return s.feed
	}
	feed := page.Request{Filters: content, Kinds: []int{moot.KindComment}}
	f.FetchFeed([]page.Request{feed}, fetch.Exact(authority), settle, shown)
}

// LoadMemberships fetches and resolves the communities that a user belongs to.
func LoadMemberships(ctx context.Context, src moot.Source, user string, opts ...moot.Option) (*Memberships, error) {
	if err := model.CheckKeys("user", user); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		f.FetchCurrent(ListingFilters(f.FetchCurrent(MembershipFilters(user))))
		var badges, roots []moot.Address
		_, communities := selectCandidates(f.Input(), user)
		for _, c := range communities {
			badges, roots = append(badges, c.badges()...), append(roots, c.Address())
		}
		f.FetchCurrent(query.Kinds(KindAward).Refs("a", badges...).Filters(), ModerationFilters(roots...))
	})
	memberships, err := ResolveMemberships(user, f.Events(), f.Options()...)
	return memberships, f.Err(err)
}
