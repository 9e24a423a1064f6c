package agora

import (
	"context"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/fetch"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/above/query"
)

// LoadTrust fetches and resolves the organizers. Like every loader, beside a
// moot.IncompleteError it returns what it has, which may lack a dismissal.
func LoadTrust(ctx context.Context, src moot.Source, admins []string, opts ...moot.Option) (*Trust, error) {
	f, trust, err := fetchTrust(ctx, src, Global, admins, opts)
	if err != nil {
		return nil, err
	}
	return trust, f.Err(nil)
}

// LoadPins fetches and resolves a country's pins, but not the events pinned.
func LoadPins(ctx context.Context, src moot.Source, country Country, admins []string, opts ...moot.Option) (*Pinboard, error) {
	return loadScoped(ctx, src, country, admins, opts, ResolvePins, func(t *Trust) nostr.Filters { return PinFilters(country, t.Keys(country)) })
}

// LoadActions fetches and resolves all the actions of a country, or with [Global] of every one.
func LoadActions(ctx context.Context, src moot.Source, country Country, admins []string, opts ...moot.Option) (*Listing, error) {
	return loadScoped(ctx, src, country, admins, opts, ResolveActions, func(t *Trust) nostr.Filters { return t.actionFilters(country) })
}

// LoadStats fetches and resolves the published stats of a country, or of [Global].
func LoadStats(ctx context.Context, src moot.Source, country Country, admins []string, opts ...moot.Option) (*Snapshot, error) {
	return loadScoped(ctx, src, country, admins, opts, ResolveStats, func(t *Trust) nostr.Filters { return StatsFilters(country, t.Keys(country)) })
}

// LoadSubmissions fetches an action, its submissions and their zaps, and ranks them.
func LoadSubmissions(ctx context.Context, src moot.Source, action moot.Address, admins []string, providers Providers, opts ...moot.Option) (*Ranking, error) {
	if err := model.Join(model.CheckAddress("action", action, KindAction), providers.check()); err != nil {
		return nil, err
	}
	f, _, err := fetchTrust(ctx, src, Global, admins, opts)
	if err != nil {
		return nil, err
	}
	f.FetchCurrent(query.At(action))
	if a, _, err := selectAction(action, admins, f.Events(), opts); err == nil {
		f.FetchCurrent(SubmissionFilters(action))
		posts, _ := selectSubmissions(input.New(f.Events(), opts), a)
		f.FetchCurrent(providers.zapFilters(posts))
	}
	ranking, err := ResolveSubmissions(action, admins, providers, f.Events(), opts...)
	return ranking, f.Err(err)
}

// LoadComputedStats fetches a country's whole history and gives it to [ComputeStats].
func LoadComputedStats(ctx context.Context, src moot.Source, country Country, admins []string, providers Providers, opts ...moot.Option) (*Snapshot, error) {
	if err := providers.check(); err != nil {
		return nil, err
	}
	f, trust, err := fetchTrust(ctx, src, country, admins, opts)
	if err != nil {
		return nil, err
	}
	f.FetchCurrent(trust.actionFilters(country))
	var actions []moot.Address
	for _, a := range trust.over(f.Events(), opts).selectActions(country, isAction) {
		actions = append(actions, a.Address())
	}
	f.FetchCurrent(SubmissionFilters(actions...), CommentFilters(country))
	f.FetchCurrent(providers.zapFilters(selectLedger(trust.over(f.Events(), opts), country).posts()))
	snapshot, err := ComputeStats(country, admins, providers, f.Events(), opts...)
	return snapshot, f.Err(err)
}

func fetchTrust(ctx context.Context, src moot.Source, country Country, admins []string, opts []moot.Option) (*fetch.Fetcher, *Trust, error) {
	if err := checkScope(country, admins); err != nil {
		return nil, nil, err
	}
	f := fetch.New(ctx, src)
	f.FetchCurrent(OrganizerFilters(admins))
	trust, err := ResolveTrust(admins, f.Events(), opts...)
	return f, trust, err
}

// loadScoped is a loader that needs the organizers, then one query.
func loadScoped[T any](ctx context.Context, src moot.Source, country Country, admins []string, opts []moot.Option,
	resolve func(Country, []string, []*nostr.Event, ...moot.Option) (*T, error), filters func(*Trust) nostr.Filters,
) (*T, error) {
	f, trust, err := fetchTrust(ctx, src, country, admins, opts)
	if err != nil {
		return nil, err
	}
	f.FetchCurrent(filters(trust))
	result, err := resolve(country, admins, f.Events(), opts...)
	return result, f.Err(err)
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
