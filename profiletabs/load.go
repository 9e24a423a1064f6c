package profiletabs

import (
	"context"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Load fetches and resolves the owner's tabs and their variables. It does not
// fetch what the tabs show.
func Load(ctx context.Context, src moot.Source, owner string, opts ...moot.Option) (*Page, error) {
	if err := model.CheckKeys("owner", owner); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) { fetchPage(f, owner) })
	page, err := Resolve(owner, f.Events(), f.Options()...)
	return fetch.Result(f, page, err)
}

// fetchPage fetches one more level of variables in each round. The spare rounds
// allow for a list that changes meanwhile.
func fetchPage(f *fetch.Fetcher, owner string) {
	ids, addresses := map[string]bool{}, map[moot.Address]bool{}
	for round, filters := 0, Filters(owner); len(filters) > 0; round++ {
		if round > 2*maxDepth {
			f.GiveUp(filters[0], "the events behind the variables keep changing")
			return
		}
		f.FetchCurrent(filters)
		page, err := Resolve(owner, f.Events(), f.Options()...)
		if err != nil {
			return
		}
		filters = pointerFilters(unasked(page.scope.byID, ids), unasked(page.scope.byAddress, addresses))
	}
}

// unasked returns what is named but not yet in asked, and adds it there.
func unasked[T comparable](named map[T]*nostr.Event, asked map[T]bool) (fresh []T) {
	for key := range named {
		if !asked[key] {
			asked[key], fresh = true, append(fresh, key)
		}
	}
	return fresh
}
