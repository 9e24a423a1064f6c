package profiletabs

import (
	"context"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/fetch"
	"github.com/nostrmoot/moot/internal/above/model"
)

// Load fetches and resolves the owner's tabs and their variables. It does not
// fetch what the tabs show.
func Load(ctx context.Context, src moot.Source, owner string, opts ...moot.Option) (*Page, error) {
	if err := model.CheckKeys("owner", owner); err != nil {
		return nil, err
	}
	f := fetch.New(ctx, src)
	ids, addresses := map[string]bool{}, map[moot.Address]bool{}
	filters := Filters(owner)
	// A round settles one more level of variables. The spare ones allow for a
	// list that changes meanwhile.
	for round := 0; ; round++ {
		f.FetchCurrent(filters)
		page, err := Resolve(owner, f.Events(), opts...)
		if err != nil {
			return nil, f.Err(err)
		}
		filters = pointerFilters(unasked(page.scope.byID, ids), unasked(page.scope.byAddress, addresses))
		if len(filters) == 0 {
			return page, f.Err(nil)
		}
		if round == 2*maxDepth {
			f.GiveUp(filters[0], "the events behind the variables keep changing")
			return page, f.Err(nil)
		}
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
