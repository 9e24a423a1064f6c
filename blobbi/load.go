package blobbi

import (
	"context"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/query"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Load fetches and resolves an owner's pets and profile.
func Load(ctx context.Context, src moot.Source, owner string, opts ...moot.Option) (*Collection, error) {
	if err := model.CheckKeys("owner", owner); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, PetFilters(owner), ProfileFilters(owner), query.DeletionsAt(profileAddress(owner)))
	collection, err := Resolve(owner, f.Events(), f.Options()...)
	return fetch.Result(f, collection, err)
}

// LoadInteractions fetches and resolves what others have done for a parsed pet.
// Do not sign a pet that comes beside a moot.IncompleteError: its checkpoint may
// have passed an interaction that was not fetched.
func LoadInteractions(ctx context.Context, src moot.Source, pet Pet, catalogue []Item, opts ...moot.Option) (*Projection, error) {
	if err := checkPet(pet.address()); err != nil {
		return nil, err
	}
	// One reading of the clock for the query and the answer.
	now := option.Apply(opts).Now()
	f := fetch.Current(ctx, src, opts, InteractionFilters(pet, now))
	projection, err := ResolveInteractions(pet, catalogue, f.Events(), append(f.Options(), moot.At(now))...)
	return fetch.Result(f, projection, err)
}

// LoadHistory fetches and resolves as much of a pet's history as the source has kept.
func LoadHistory(ctx context.Context, src moot.Source, pet moot.Address, opts ...moot.Option) (*History, error) {
	if err := checkPet(pet); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, HistoryFilters(pet))
	history, err := ResolveHistory(pet, f.Events(), f.Options()...)
	return fetch.Result(f, history, err)
}
