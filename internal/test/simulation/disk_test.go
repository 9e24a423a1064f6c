package simulation

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/store"
)

var errDiskFull = errors.New("the disk is full")

// A disk is the real store, on a disk that can fill.
type disk struct {
	*store.Store
	*history
	path string
	full atomic.Bool

	mu    sync.Mutex
	saved map[string]bool
}

func (d *disk) Save(ctx context.Context, events ...*nostr.Event) error {
	if d.full.Load() {
		return errDiskFull
	}
	if err := d.Store.Save(ctx, events...); err != nil {
		return err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, ev := range events {
		d.saved[ev.ID] = true
	}
	return nil
}

func (d *disk) SetNote(ctx context.Context, key, value string) error {
	if d.full.Load() {
		return errDiskFull
	}
	return d.Store.SetNote(ctx, key, value)
}

func (d *disk) SwapNote(ctx context.Context, key, old, value string) (bool, error) {
	if d.full.Load() {
		return false, errDiskFull
	}
	return d.Store.SwapNote(ctx, key, old, value)
}

func (d *disk) open() { d.Store = mootest.Must(store.Open(d.path)) }

// close checks that the store holds all that it was ever given.
func (d *disk) close() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if held := mootest.Must(d.QuerySync(context.Background(), nostr.Filter{})); len(held) < len(d.saved) {
		d.failf("store", "it holds %d of the %d events that were saved", len(held), len(d.saved))
	}
	if err := d.Close(); err != nil {
		d.failf("store", "closing: %v", err)
	}
}
