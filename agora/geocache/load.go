package geocache

import (
	"context"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/query"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Load fetches and resolves the cache at the address.
func Load(ctx context.Context, src moot.Source, cache moot.Address, opts ...moot.Option) (*Cache, error) {
	if err := model.CheckAddress("cache", cache, KindListing, KindOldListing); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, query.At(bothKinds(cache)...), query.DeletionsAt(canonical(cache)), LogFilters(cache))
	resolved, err := Resolve(cache, f.Events(), f.Options()...)
	return fetch.Result(f, resolved, err)
}

// LoadList fetches and resolves the list at the address, with its caches' listings.
// It does not fetch their logs.
func LoadList(ctx context.Context, src moot.Source, list moot.Address, opts ...moot.Option) (*Collection, error) {
	if err := model.CheckAddress("list", list, KindList); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		f.FetchCurrent(query.At(list))
		if l, err := selectList(f.Input(), list); err == nil {
			f.FetchRemovals(bothKinds(l.Caches...)...)
		}
	})
	collection, err := ResolveList(list, f.Events(), f.Options()...)
	return fetch.Result(f, collection, err)
}
