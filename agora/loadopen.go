package agora

import (
	"context"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/query"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// The loaders of what anyone may publish. Those that need admins are in load.go.

// LoadCuration fetches and resolves the moderators' labels and verifications.
func LoadCuration(ctx context.Context, src moot.Source, moderators Moderators, opts ...moot.Option) (*Curation, error) {
	if err := moderators.check(); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		keys, _ := fetchModerators(f, moderators)
		f.FetchCurrent(LabelFilters(keys))
	})
	c, err := ResolveCuration(moderators, f.Events(), f.Options()...)
	return fetch.Result(f, c, err)
}

// LoadPledges fetches and resolves the pledges of a country, or with [Global] all.
// Anyone can add to them, so bound the load with moot.Newest or moot.Since.
func LoadPledges(ctx context.Context, src moot.Source, country Country, moderators Moderators, opts ...moot.Option) (*Listing, error) {
	if err := model.Join(country.check(), moderators.check()); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		fetchCurated(f, moderators, actionQuery(country).Filters(), country.hasPledge, parsePledge)
	})
	listing, err := ResolvePledges(country, moderators, f.Events(), f.Options()...)
	return fetch.Result(f, listing, err)
}

// LoadGroupPledges fetches a group's definition, and resolves its pledges.
func LoadGroupPledges(ctx context.Context, src moot.Source, group moot.Address, opts ...moot.Option) (*Listing, error) {
	if err := model.CheckAddress("group", group, hierarchy.KindCommunity); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		f.FetchCurrent(query.At(group))
		if leaders, err := selectLeaders(f.Input(), group); err == nil {
			f.FetchCurrent(GroupPledgeFilters(group, leaders))
		}
	})
	listing, err := ResolveGroupPledges(group, f.Events(), f.Options()...)
	return fetch.Result(f, listing, err)
}

// LoadPledgeSubmissions fetches a pledge, its submissions and their zaps, and ranks them.
func LoadPledgeSubmissions(ctx context.Context, src moot.Source, pledge moot.Address, providers Providers, opts ...moot.Option) (*Ranking, error) {
	if err := model.Join(model.CheckAddress("pledge", pledge, KindAction), providers.check()); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		f.FetchCurrent(query.At(pledge))
		if a, err := selectPledge(f.Input(), pledge); err == nil {
			fetchRanking(f, a, providers)
		}
	})
	ranking, err := ResolvePledgeSubmissions(pledge, providers, f.Events(), f.Options()...)
	return fetch.Result(f, ranking, err)
}

// LoadCampaigns fetches and resolves the campaigns of a country, or with [Global] all.
// Anyone can add to them, so bound the load with moot.Newest or moot.Since.
func LoadCampaigns(ctx context.Context, src moot.Source, country Country, moderators Moderators, opts ...moot.Option) (*CampaignListing, error) {
	if err := model.Join(country.check(), moderators.check()); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		fetchCurated(f, moderators, CampaignFilters(country), country.hasCampaign, ParseCampaign)
		keys, _ := fetchModerators(f, moderators)
		f.FetchCurrent(FeaturedFilters(moderators.curators(keys)))
	})
	listing, err := ResolveCampaigns(country, moderators, f.Events(), f.Options()...)
	return fetch.Result(f, listing, err)
}

// LoadCampaign fetches and resolves one campaign, with the labels on it.
func LoadCampaign(ctx context.Context, src moot.Source, campaign moot.Address, moderators Moderators, opts ...moot.Option) (*CampaignPage, error) {
	if err := model.Join(model.CheckAddress("campaign", campaign, KindCampaign), moderators.check()); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		keys, _ := fetchModerators(f, moderators)
		f.FetchCurrent(query.At(campaign), query.Kinds(KindLabel).Authors(keys...).Refs("a", campaign).Filters())
	})
	page, err := ResolveCampaign(campaign, moderators, f.Events(), f.Options()...)
	return fetch.Result(f, page, err)
}

// LoadVerifier fetches and resolves a key's statement and verifications.
func LoadVerifier(ctx context.Context, src moot.Source, key string, opts ...moot.Option) (*Verifier, error) {
	if err := model.CheckKeys("key", key); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, VerifierFilters(key))
	v, err := ResolveVerifier(key, f.Events(), f.Options()...)
	return fetch.Result(f, v, err)
}

// LoadPinnedComments fetches and resolves the list of pins under root, and the comments on that list.
func LoadPinnedComments(ctx context.Context, src moot.Source, root moot.Address, opts ...moot.Option) (*CommentBoard, error) {
	if err := checkRoot(root); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		f.FetchCurrent(PinnedCommentFilters(root))
		f.FetchCurrent(query.Kinds(moot.KindComment).IDs(selectPinnedComments(f.Input(), root).EventIDs...).Filters())
	})
	board, err := ResolvePinnedComments(root, f.Events(), f.Options()...)
	return fetch.Result(f, board, err)
}

// fetchModerators reports false if their list is missing.
func fetchModerators(f *fetch.Fetcher, moderators Moderators) (keys []string, ok bool) {
	if !moderators.List.IsZero() {
		f.FetchCurrent(query.At(moderators.List))
	}
	keys, _, err := moderators.selectKeys(f.Input())
	return keys, err == nil
}

// fetchCurated fetches for [selectCurated]. All the labels come, whatever the window.
func fetchCurated[T any](f *fetch.Fetcher, moderators Moderators, filters nostr.Filters, match func(*nostr.Event) bool, parse func(*nostr.Event) (T, error)) {
	keys, ok := fetchModerators(f, moderators)
	if !ok {
		return
	}
	labels := LabelFilters(keys)
	settle := func() { f.FetchDeletions(f.Find(filters, labels)) }
	f.FetchFeed(fetch.Exact(filters), fetch.Exact(labels), settle, func() []*nostr.Event {
		c, err := ResolveCuration(moderators, f.Events(), f.Options()...)
		if err != nil {
			return nil
		}
		return selectCurated(c, match, parse).events
	})
}
