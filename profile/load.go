package profile

import (
	"context"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Load fetches and resolves the profiles and relay lists of the keys, all together.
// Beside a moot.IncompleteError it returns what it has.
func Load(ctx context.Context, src moot.Source, keys []string, opts ...moot.Option) (*Directory, error) {
	if err := model.CheckKeys("keys", keys...); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, Filters(keys...))
	d, err := Resolve(keys, f.Events(), f.Options()...)
	return fetch.Result(f, d, err)
}
