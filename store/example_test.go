//go:build !js

package store_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/store"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func ExampleOpen() {
	ctx, dir := context.Background(), must(os.MkdirTemp("", "garden"))
	defer func() { _ = os.RemoveAll(dir) }()
	db := must(store.Open(filepath.Join(dir, "garden.db")))
	defer func() { _ = db.Close() }()

	founding := must(hierarchy.Found(ctx, moot.GenerateKey(), hierarchy.Community{Slug: "garden", Name: "Garden"}, []hierarchy.Badge{{Name: "Steward"}}))
	if err := db.Save(ctx, founding.Events...); err != nil {
		panic(err)
	}
	state := must(hierarchy.Load(ctx, db, founding.Community.Address())) // with no network
	fmt.Println(state.Community().Name)
	// Output: Garden
}
