package agora

import (
	"context"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/query"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// LoadTrust fetches and resolves the organizers. Like every loader, beside a
// moot.IncompleteError it returns what it has, which may lack a dismissal.
func LoadTrust(ctx context.Context, src moot.Source, admins []string, opts ...moot.Option) (*Trust, error) {
	resolve := func(_ Country, admins []string, events []*nostr.Event, opts ...moot.Option) (*Trust, error) {
		return ResolveTrust(admins, events, opts...)
	}
	return loadScoped(ctx, src, Global, admins, opts, resolve, func(*fetch.Fetcher, *Trust) {})
}

// LoadPins fetches and resolves a country's pins, but not the events pinned.
func LoadPins(ctx context.Context, src moot.Source, country Country, admins []string, opts ...moot.Option) (*Pinboard, error) {
	return loadScoped(ctx, src, country, admins, opts, ResolvePins, func(f *fetch.Fetcher, t *Trust) {
		fetchLists(f, PinFilters(country, t.Keys(country)), country.pinSlugs())
	})
}

// LoadActions fetches and resolves all the actions of a country, or with [Global] of every one.
func LoadActions(ctx context.Context, src moot.Source, country Country, admins []string, opts ...moot.Option) (*Listing, error) {
	return loadScoped(ctx, src, country, admins, opts, ResolveActions, func(f *fetch.Fetcher, t *Trust) {
		f.FetchCurrent(t.actionFilters(country))
	})
}

// LoadStats fetches and resolves the published stats of a country, or of [Global].
func LoadStats(ctx context.Context, src moot.Source, country Country, admins []string, opts ...moot.Option) (*Snapshot, error) {
	return loadScoped(ctx, src, country, admins, opts, ResolveStats, func(f *fetch.Fetcher, t *Trust) {
		f.FetchCurrent(StatsFilters(country, t.Keys(country)))
	})
}

// LoadSubmissions fetches an action, its submissions and their zaps, and ranks them.
func LoadSubmissions(ctx context.Context, src moot.Source, action moot.Address, admins []string, providers Providers, opts ...moot.Option) (*Ranking, error) {
	if err := model.Join(model.CheckAddress("action", action, KindAction), providers.check()); err != nil {
		return nil, err
	}
	f, err := fetchWithTrust(ctx, src, Global, admins, opts, func(f *fetch.Fetcher, _ *Trust) {
		f.FetchCurrent(query.At(action))
		if a, _, err := selectAction(action, admins, f.Events(), f.Options()); err == nil {
			fetchRanking(f, a, providers)
		}
	})
	if err != nil {
		return nil, err
	}
	ranking, err := ResolveSubmissions(action, admins, providers, f.Events(), f.Options()...)
	return fetch.Result(f, ranking, err)
}

// fetchRanking fetches the submissions to an action, and their zaps.
func fetchRanking(f *fetch.Fetcher, a Action, providers Providers) {
	f.FetchCurrent(SubmissionFilters(a.Address()))
	posts, _ := selectSubmissions(f.Input(), a)
	f.FetchCurrent(providers.zapFilters(posts))
}

// LoadComputedStats fetches a country's whole history and gives it to [ComputeStats].
func LoadComputedStats(ctx context.Context, src moot.Source, country Country, admins []string, providers Providers, opts ...moot.Option) (*Snapshot, error) {
	if err := providers.check(); err != nil {
		return nil, err
	}
	f, err := fetchWithTrust(ctx, src, country, admins, opts, func(f *fetch.Fetcher, trust *Trust) {
		f.FetchCurrent(trust.actionFilters(country))
		var actions []moot.Address
		for _, a := range trust.over(f.Events(), f.Options()).selectActions(country, isAction) {
			actions = append(actions, a.Address())
		}
		f.FetchCurrent(SubmissionFilters(actions...), CommentFilters(country))
		f.FetchCurrent(providers.zapFilters(selectLedger(trust.over(f.Events(), f.Options()), country).posts()))
	})
	if err != nil {
		return nil, err
	}
	snapshot, err := ComputeStats(country, admins, providers, f.Events(), f.Options()...)
	return fetch.Result(f, snapshot, err)
}

// fetchWithTrust runs a plan that needs the organizers first.
func fetchWithTrust(ctx context.Context, src moot.Source, country Country, admins []string, opts []moot.Option, plan func(*fetch.Fetcher, *Trust)) (*fetch.Fetcher, error) {
	if err := checkScope(country, admins); err != nil {
		return nil, err
	}
	return fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		fetchLists(f, OrganizerFilters(admins), organizerSlugs)
		if trust, err := ResolveTrust(admins, f.Events(), f.Options()...); err == nil {
			plan(f, trust)
		}
	}), nil
}

// loadScoped is a loader that needs the organizers, then one more step.
func loadScoped[T fetch.Resolved](ctx context.Context, src moot.Source, country Country, admins []string, opts []moot.Option,
	resolve func(Country, []string, []*nostr.Event, ...moot.Option) (T, error), plan func(*fetch.Fetcher, *Trust),
) (T, error) {
	f, err := fetchWithTrust(ctx, src, country, admins, opts, plan)
	if err != nil {
		return *new(T), err
	}
	result, err := resolve(country, admins, f.Events(), f.Options()...)
	return fetch.Result(f, result, err)
}

// actionFilters asks by author alone: "#i" would miss a subdivision without its country, and the "location" fallback.
func (t *Trust) actionFilters(country Country) nostr.Filters {
	return query.Kinds(KindAction).Authors(t.keys(country.covers)...).Filters()
}

// zapFilters leaves out strangers' receipts where the providers are known beforehand.
func (p Providers) zapFilters(posts []*nostr.Event) nostr.Filters {
	ids := make([]string, len(posts))
	for i, post := range posts {
		ids[i] = post.ID
	}
	if p.anyone || p.Of != nil {
		return ZapFilters(ids...)
	}
	return query.Kinds(KindZapReceipt).Authors(p.Keys...).Tag("e", ids...).Filters()
}
