//go:build !js

package main

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/profile"
	"github.com/nostrmoot/moot/relays"
)

// A forum is a community and its people's names, kept current.
type forum struct {
	key     *moot.Key // nil to only read
	client  *relays.Client
	stored  []live.Option
	view    *live.View[*hierarchy.State]
	people  atomic.Pointer[profile.Directory]
	changes atomic.Int64 // how often either has changed
}

func (f *forum) watch(ctx context.Context, address moot.Address) (stop func(), err error) {
	f.view, err = live.Watch(ctx, f.client, func(ctx context.Context, src moot.Source) (*hierarchy.State, error) {
		return hierarchy.Load(ctx, src, address, moot.Threads())
	}, f.stored...)
	if err != nil {
		return nil, err
	}
	var running sync.WaitGroup
	running.Go(func() {
		var keys []string
		stopNames := func() {}
		for state := range f.view.Updates(ctx) { //nolint:errcheck // each page shows the error
			f.changes.Add(1)
			if next := keysOf(state); !slices.Equal(next, keys) {
				stopNames()
				keys, stopNames = next, f.watchNames(ctx, next)
			}
		}
		stopNames()
	})
	return func() { _ = f.view.Close(); running.Wait() }, nil
}

// watchNames uses a second view, so that a new post costs the first no load.
func (f *forum) watchNames(ctx context.Context, keys []string) (stop func()) {
	view, _ := live.Watch(ctx, f.client, func(ctx context.Context, src moot.Source) (*profile.Directory, error) {
		return profile.Load(ctx, src, keys)
	}, f.stored...) // it fails only on arguments, and the first view took these
	var running sync.WaitGroup
	running.Go(func() {
		for people, err := range view.Updates(ctx) {
			if err == nil || f.stored != nil { // without a store, the first answer has no names
				f.people.Store(people)
				f.changes.Add(1)
			}
		}
	})
	return func() { _ = view.Close(); running.Wait() }
}

// keysOf returns those whom a page may name.
func keysOf(state *hierarchy.State) []string {
	if state == nil {
		return nil
	}
	keys := slices.Clone(state.Banned())
	for _, m := range state.Members() {
		keys = append(keys, m.PubKey)
	}
	for _, item := range slices.Concat(state.Feed(), state.Pending()) {
		keys = append(keys, item.Event.PubKey)
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}
