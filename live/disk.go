package live

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/sync/wait"
	"github.com/nostrmoot/moot/internal/wire"
)

// A disk adds to the store in the background, so that no answer waits for it. It
// never removes anything: the store may be the only copy. With no store it does nothing.
type disk struct {
	store   Store
	wake    chan struct{}
	changed chan<- struct{} // told when a failure starts or ends

	writing wait.Lock

	mu    sync.Mutex
	saves map[string]*nostr.Event
	notes map[string]string // written last, so that they never claim more than is saved
	err   error
}

func newDisk(store Store, changed chan<- struct{}) *disk {
	return &disk{
		store: store, writing: make(wait.Lock, 1), wake: make(chan struct{}, 1), changed: changed,
		saves: map[string]*nostr.Event{}, notes: map[string]string{},
	}
}

func (d *disk) queue(change func()) {
	if d.store != nil {
		d.mu.Lock()
		defer d.mu.Unlock()
		change()
		wait.Signal(d.wake)
	}
}

func (d *disk) save(ev *nostr.Event) {
	if !nostr.IsEphemeralKind(ev.Kind) {
		d.queue(func() { d.saves[ev.ID] = ev })
	}
}

func (d *disk) note(key, value string) { d.queue(func() { d.notes[key] = value }) }

func (d *disk) failure() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.err
}

func (d *disk) run(ctx context.Context) {
	var pause wait.Backoff
	for {
		select {
		case <-d.wake:
		case <-ctx.Done():
			return
		}
		// A short wait gathers a burst into one write, and lets the answer go out first.
		if wait.Sleep(ctx, 10*time.Millisecond) != nil {
			return
		}
		if d.flush(context.WithoutCancel(ctx)) == nil {
			pause = wait.Backoff{}
		} else if wait.Sleep(ctx, pause.Next(time.Minute)) == nil {
			wait.Signal(d.wake)
		}
	}
}

// flush writes what is queued. What fails stays queued.
func (d *disk) flush(ctx context.Context) error {
	if err := d.writing.Try(ctx); err != nil {
		return err
	}
	defer d.writing.Unlock()
	d.mu.Lock()
	saves, notes := maps.Clone(d.saves), maps.Clone(d.notes)
	d.mu.Unlock()

	err := d.write(ctx, saves, notes)

	d.mu.Lock()
	defer d.mu.Unlock()
	if err == nil {
		maps.DeleteFunc(d.saves, func(id string, _ *nostr.Event) bool { return saves[id] != nil })
		maps.DeleteFunc(d.notes, func(key, value string) bool { return notes[key] == value })
	} else {
		err = fmt.Errorf("writing to the store: %w", err)
	}
	if ctx.Err() == nil && (err != nil || d.err != nil) {
		d.err = err
		wait.Signal(d.changed)
	}
	return err
}

func (d *disk) write(ctx context.Context, saves map[string]*nostr.Event, notes map[string]string) error {
	// Oldest first, so that the store reads a feed from one end to the other.
	for batch := range slices.Chunk(slices.SortedFunc(maps.Values(saves), wire.OldestFirst), 5000) {
		if err := d.store.Save(ctx, batch...); err != nil {
			return err
		}
	}
	for key, value := range notes {
		if err := d.store.SetNote(ctx, key, value); err != nil {
			return err
		}
	}
	return nil
}
