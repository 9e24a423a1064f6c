package hierarchy

import (
	"context"
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/load/query"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Load fetches a community and resolves it. It fetches the whole feed, unless
// given moot.Newest or moot.Since. Beside a moot.IncompleteError it returns what
// it has, which may lack a ban.
func Load(ctx context.Context, src moot.Source, community moot.Address, opts ...moot.Option) (*State, error) {
	if err := model.CheckAddress("community", community, KindCommunity); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		f.Extend(func(ev *nostr.Event) bool { return fetch.IsLeaf(ev) && ev.Kind != KindApproval })
		definitions := f.Fetch(CommunityFilters(community))
		switch c, err := selectCommunity(f.Input(), community); {
		case err != nil:
			f.FetchDeletions(definitions)
		case c.Sort() == SortRanked:
			fetchRanked(f, c)
		default:
			fetchUnranked(f, c)
		}
	})
	state, err := Resolve(community, f.Events(), f.Options()...)
	if err == nil {
		f.Exclude(state.Banned)
	}
	fetch.RestsOnCommunity(f, community, Resolve)
	return state, f.Err(err)
}

func fetchRanked(f *fetch.Fetcher, c Community) {
	root := c.Address()
	authority := slices.Concat(CommunityFilters(root), BadgeFilters(c), AwardFilters(c), ModerationFilters(root))
	content := query.AnyKind().Refs("A", root).Filters()
	fetchRemovals := func() {
		f.RetryByAuthor(func() []string { return slices.Collect(maps.Keys(candidates(f, c))) })
		// Nobody else's deletions are worth fetching.
		keys := candidates(f, c)
		f.FetchDeletionsBy(slices.Collect(maps.Keys(keys)))
		f.FetchDeletions(slices.DeleteFunc(f.Find(authority, content), func(ev *nostr.Event) bool { return !keys[ev.PubKey] }))
	}
	feed := page.Request{Filters: content, Kinds: []int{moot.KindComment}}
	f.FetchFeed([]page.Request{feed}, fetch.Exact(authority), fetchRemovals, feedSoFar(f, root))
	if f.Threads() {
		members := slices.Collect(maps.Keys(candidates(f, c)))
		f.FetchResponses(feedSoFar(f, root)(), members, members)
	}
}

// candidates returns the keys that own a badge, or that a chain of awards might admit.
func candidates(f *fetch.Fetcher, c Community) map[string]bool {
	keys := newAuthority(c).candidates(input.New(f.Find(AwardFilters(c)), nil))
	maps.Copy(keys, c.badgeOwners())
	return keys
}

// fetchUnranked cannot ask for a crowded second again by author, since anyone may post.
func fetchUnranked(f *fetch.Fetcher, c Community) {
	root, s := c.Address(), newState(c, nil)
	authority := slices.Concat(CommunityFilters(root), query.Kinds(KindModeration).Authors(c.leaders()...).Refs("A", root).Filters())
	content := query.AnyKind().Refs("A", root).Filters()
	feed := []page.Request{{Filters: content, Kinds: []int{moot.KindComment}}}
	if s.sort == SortPlain {
		// An approval may have any date, so a window needs them all.
		authority = append(authority, ApprovalFilters(c)...)
		submissions := query.AnyKind().Refs("a", root).Filters()
		feed = append(feed, page.Request{Filters: submissions, Kinds: []int{nostr.KindTextNote, moot.KindComment}})
		content = slices.Concat(content, submissions)
	}
	leaders := input.Set(c.leaders()...)
	fetchRemovals := func() {
		posts := slices.DeleteFunc(f.Find(content), func(ev *nostr.Event) bool {
			return !s.isTagged(ev) || !leaders[ev.PubKey] && !s.sort.letsAnyonePost(ev.Kind)
		})
		if s.sort == SortPlain {
			posts = append(posts, embeddedPosts(c, f.Input())...)
		}
		authors := c.leaders()
		for _, ev := range posts {
			authors = append(authors, ev.PubKey)
		}
		f.FetchDeletionsBy(authors)
		f.FetchDeletions(append(f.Find(authority), posts...))
	}
	f.FetchFeed(feed, fetch.Exact(authority), fetchRemovals, feedSoFar(f, root))
	if f.Threads() {
		fetchResponses(f, c)
	}
}

// fetchResponses fetches what names only a post, in a community without badges.
func fetchResponses(f *fetch.Fetcher, c Community) {
	shown := feedSoFar(f, c.Address())
	if c.Sort() == SortPlain {
		authors := c.leaders()
		if option.Apply(f.Options()).OpenReplies {
			authors = nil
		}
		f.FetchReplies(shown(), authors)
		shown = func() []*nostr.Event {
			if s, err := Resolve(c.Address(), f.Events(), f.Options()...); err == nil {
				return s.core.Shown()
			}
			return nil
		}
		f.FetchAnswers(shown, authors, core.LongestChain)
	}
	f.FetchResponses(shown(), nil, c.leaders())
}

func feedSoFar(f *fetch.Fetcher, community moot.Address) func() []*nostr.Event {
	return func() []*nostr.Event {
		s, err := Resolve(community, f.Events(), f.Options()...)
		if err != nil {
			return nil
		}
		return s.feed
	}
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
			if c.awardsDecide(user) {
				badges = append(badges, c.badges()...)
				roots = append(roots, c.Address())
			}
		}
		f.FetchCurrent(query.Kinds(KindAward).Refs("a", badges...).Filters(), ModerationFilters(roots...))
	})
	memberships, err := ResolveMemberships(user, f.Events(), f.Options()...)
	return fetch.Result(f, memberships, err)
}

// LoadShownBadges fetches and resolves the badges that a user shows.
func LoadShownBadges(ctx context.Context, src moot.Source, user string, opts ...moot.Option) (*ShownBadges, error) {
	if err := model.CheckKeys("user", user); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) { f.FetchRemovals(profileBadgesAt(user)) })
	shown, err := ResolveShownBadges(user, f.Events(), f.Options()...)
	return fetch.Result(f, shown, err)
}
