package communikey

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/fetch"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/above/query"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// Load fetches a community with its lists and every section's feed, and resolves it.
func Load(ctx context.Context, src moot.Source, community string, opts ...moot.Option) (*State, error) {
	if err := model.CheckKeys("community", community); err != nil {
		return nil, err
	}
	f := fetch.New(ctx, src)
	loadAccess(f, input.Set(community), opts)
	if s, err := resolveAccess(community, f.Events(), opts); err == nil {
		f.FetchCurrent(s.FeedFilters(""))
		f.FetchCurrent(PublicationFilters(f.Events()))
	}
	state, err := Resolve(community, f.Events(), opts...)
	return state, f.Err(err)
}

func loadAccess(f *fetch.Fetcher, communities map[string]bool, opts []moot.Option) {
	f.FetchCurrent(CommunityFilters(slices.Collect(maps.Keys(communities))...))
	for _, c := range selectCommunities(input.New(f.Events(), opts), communities) {
		f.FetchCurrent(AccessFilters(c))
	}
}

// LoadDiscussion fetches and resolves the discussion under a publication.
func LoadDiscussion(ctx context.Context, src moot.Source, publication *nostr.Event, communities []string, opts ...moot.Option) (*Discussion, error) {
	if err := checkDiscussion(publication, communities, opts); err != nil {
		return nil, err
	}
	f := fetch.New(ctx, src)
	f.FetchCurrent(DiscussionFilters(publication))
	_, audience := selectAudience(input.New(f.Events(), opts), publication, communities)
	loadAccess(f, audience, opts)
	discussion, err := ResolveDiscussion(publication, communities, f.Events(), opts...)
	return discussion, f.Err(err)
}

// LoadMemberships fetches and resolves a user's communities. With the user's
// cipher it includes their private entries; for anyone else pass nil. If those
// cannot be opened, it returns the rest beside the error.
func LoadMemberships(ctx context.Context, src moot.Source, cipher nostr.Cipher, user string, opts ...moot.Option) (*Memberships, error) {
	if err := model.CheckKeys("user", user); err != nil {
		return nil, err
	}
	f := fetch.New(ctx, src)
	f.FetchCurrent(MembershipFilters(user))
	var private Private
	var errPrivate error
	if !wire.IsNil(cipher) {
		private, errPrivate = DecryptPrivate(ctx, cipher, user, f.Events(), opts...)
	}
	var badges []moot.Address
	for _, accepted := range selectAccepted(input.New(f.Events(), opts), user) {
		badges = append(badges, accepted.Badge)
	}
	f.FetchCurrent(query.At(badges...), awardQuery(badges).Tag("p", user).Filters())

	// Few of those whom a user follows are communities, so profiles come second.
	keys := selectTies(input.New(f.Events(), opts), user, private).keys()
	var communities []string
	for _, ev := range f.FetchCurrent(query.Kinds(KindCommunity).Authors(slices.Collect(maps.Keys(keys))...).Filters()) {
		communities = append(communities, ev.PubKey)
	}
	f.FetchCurrent(query.Kinds(kindProfile).Authors(communities...).Filters())
	memberships, err := ResolveMemberships(user, private, f.Events(), opts...)
	return memberships, f.Err(errors.Join(err, errPrivate))
}
