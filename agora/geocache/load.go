package geocache

import (
	"context"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/fetch"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/above/query"
)

// Load fetches and resolves the cache at the address.
func Load(ctx context.Context, src moot.Source, cache moot.Address, opts ...moot.Option) (*Cache, error) {
	if err := model.CheckAddress("cache", cache, KindListing, KindOldListing); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, query.At(cache), LogFilters(cache))
	resolved, err := Resolve(cache, f.Events(), f.Options()...)
	return resolved, f.Err(err)
}
