package committee

import (
	"context"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/query"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Load fetches and resolves the committees of the trusted keys.
func Load(ctx context.Context, src moot.Source, trusted []string, opts ...moot.Option) (*Directory, error) {
	if err := model.CheckKeys("trusted", trusted...); err != nil {
		return nil, err
	}
	// By author alone: "#a" would miss a record that has moved to another committee.
	f := fetch.Current(ctx, src, opts, query.Kinds(KindCommittee, KindMember, KindOpening).Authors(trusted...).Filters())
	directory, err := Resolve(trusted, f.Events(), f.Options()...)
	return fetch.Result(f, directory, err)
}
