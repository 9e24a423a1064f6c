package communikey

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/load/query"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Load fetches a community with its lists and bans, and resolves it. It fetches every
// section's whole feed, unless given moot.Newest or moot.Since, and members' reports
// that name the community. moot.Threads adds the comments, reactions and reports that
// name only a post. It follows a community that has moved, as [Resolve] does.
func Load(ctx context.Context, src moot.Source, community string, opts ...moot.Option) (*State, error) {
	return LoadAddress(ctx, src, addressOf(community), opts...)
}

// LoadAddress is [Load] for the address of a definition of kind 10222 or 32222.
func LoadAddress(ctx context.Context, src moot.Source, community moot.Address, opts ...moot.Option) (*State, error) {
	if err := checkCommunity(community, opts); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		f.Extend(func(ev *nostr.Event) bool { return fetch.IsLeaf(ev) && ev.Kind != KindBan })
		loadAccess(f, input.Set(community))
		if s, err := resolveAccess(community, f.Events(), f.Options()); err == nil {
			fetchFeed(f, s)
		}
	})
	state, err := ResolveAddress(community, f.Events(), f.Options()...)
	if err == nil {
		f.Exclude(func() (keys []string) {
			for _, ban := range state.MemberBans() {
				keys = append(keys, ban.Offender)
			}
			return keys
		})
		community = state.address
	}
	fetch.RestsOnCommunity(f, community, ResolveAddress)
	return state, f.Err(err)
}

func loadAccess(f *fetch.Fetcher, communities map[moot.Address]bool) {
	found := f.Fetch(AddressFilters(slices.Collect(maps.Keys(communities))...))
	var access nostr.Filters
	for _, c := range selectCommunities(f.Input(), communities) {
		access = append(access, AccessFilters(c)...)
	}
	f.FetchDeletions(slices.Concat(found, f.Fetch(access)))
}

// fetchFeed fetches every targeting even for a window: an old one may share a new
// version, or show that a publication went to another community too.
func fetchFeed(f *fetch.Fetcher, s *State) {
	targetings, content := s.loadFilters()
	shown := func() (events []*nostr.Event) {
		if now, err := ResolveAddress(s.address, f.Events(), f.Options()...); err == nil {
			events = now.feedEvents()
		}
		return events
	}
	var publications nostr.Filters
	if len(f.FetchWith(fetch.ByTag(targetings)...)) > 0 {
		publications = sharedFilters(f, s.address)
	}
	// The feed does not need the forms, or deletions of what is gone, but Admit does.
	s.selectBadges()
	forms := query.At(s.forms()...)
	reports := s.reportFilters()
	settle := func() {
		found := f.Find(targetings, content, publications, forms, reports)
		f.FetchDeletionsBy(s.writers(found))
		f.FetchDeletions(found)
		if s.address.Kind == KindBranch && (s.rules.Newest > 0 || s.rules.Since > 0) {
			fetchRoots(f, s, f.Find(content))
		}
	}
	feed := page.Request{Filters: content, Omit: page.OmitAuthors, Kinds: s.kinds()}
	f.FetchFeed(append(fetch.Exact(publications), feed), append(fetch.Exact(forms), fetch.ByTag(reports)...), settle, shown)
	if s.rules.Threads {
		posts := shown()
		f.FetchResponses(append(f.FetchReplies(posts, s.members()), posts...), s.members(), s.reporters())
	}
}

// sharedFilters asks for the publications of those targetings that could count.
func sharedFilters(f *fetch.Fetcher, community moot.Address) nostr.Filters {
	s, err := resolveAccess(community, f.Events(), f.Options())
	if err != nil {
		return nil
	}
	var useful []*Targeting
	_, targetings := s.selectTargetingsHere()
	for _, tt := range targetings {
		// Beside an id the kind may be wrong. Otherwise it is part of what is asked for.
		r := tt.reference()
		kind := tt.Publication.Kind
		if !r.address.IsZero() {
			kind = r.address.Kind
		}
		if r.id != "" || s.mayPublish(tt.Author, kind) == "" {
			useful = append(useful, &tt.Targeting)
		}
	}
	return publicationFilters(useful)
}

// writers returns the members and delegates, and in an open community the authors of the events.
func (s *State) writers(events []*nostr.Event) []string {
	members, others := s.everyone()
	keys := append(slices.Collect(maps.Keys(members)), s.community.Author)
	for _, a := range slices.Concat(s.community.lists(), s.community.namedBadges(), s.forms()) {
		keys = append(keys, a.PubKey)
	}
	for _, ev := range events {
		if others == "" && wire.IsHex(ev.PubKey, 64) {
			keys = append(keys, ev.PubKey)
		}
	}
	return keys
}

// LoadDiscussion fetches and resolves the discussion under a publication.
func LoadDiscussion(ctx context.Context, src moot.Source, publication *nostr.Event, communities []string, opts ...moot.Option) (*Discussion, error) {
	given, err := checkDiscussion(publication, communities, opts)
	if err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		f.FetchCurrent(DiscussionFilters(publication))
		_, audience := selectAudience(f.Input(), publication, given)
		loadAccess(f, audience)
	})
	discussion, err := ResolveDiscussion(publication, communities, f.Events(), f.Options()...)
	return fetch.Result(f, discussion, err)
}

// LoadMemberships fetches and resolves a user's communities. With the user's
// cipher it includes their private entries; for anyone else pass nil. If those
// cannot be opened, it returns the rest beside the error.
func LoadMemberships(ctx context.Context, src moot.Source, cipher nostr.Cipher, user string, opts ...moot.Option) (*Memberships, error) {
	if err := model.CheckKeys("user", user); err != nil {
		return nil, err
	}
	var private Private
	var errPrivate error
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		f.FetchCurrent(MembershipFilters(user))
		if !wire.IsNil(cipher) {
			private, errPrivate = DecryptPrivate(ctx, cipher, user, f.Events(), f.Options()...)
		}
		var badges []moot.Address
		for _, accepted := range selectAccepted(f.Input(), user) {
			badges = append(badges, accepted.Badge)
		}
		f.FetchCurrent(query.At(badges...), awardFilters(query.Kinds(hierarchy.KindAward).Tag("p", user), badges))

		// Few of those whom a user follows are communities, so profiles come second.
		ties := selectTies(f.Input(), user, private)
		var keys, communities []string
		var branches []moot.Address
		for a := range ties.addresses() {
			key, branch := split(a)
			keys, branches = append(keys, key), append(branches, branch)
		}
		listing := query.Kinds(KindBranch).Refs("a", slices.Collect(maps.Keys(ties.lists))...).Filters()
		for _, ev := range f.FetchCurrent(query.Kinds(KindCommunity, KindBranch).Authors(keys...).Filters(), query.At(branches...), listing) {
			if ev.Kind == KindCommunity {
				communities = append(communities, ev.PubKey)
			}
		}
		f.FetchCurrent(query.Kinds(kindProfile).Authors(communities...).Filters())
	})
	memberships, err := ResolveMemberships(user, private, f.Events(), f.Options()...)
	return fetch.Result(f, memberships, errors.Join(err, errPrivate))
}
