package live

import (
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/nostrmoot/moot/internal/sync/wait"
)

// longestTurn is how long a turn lasts unless it is renewed.
const longestTurn = 15 * time.Second

// A noteSwapper is a [Store] that changes a note only if it has a value, in one step.
type noteSwapper interface {
	SwapNote(ctx context.Context, key, old, value string) (swapped bool, err error)
}

// A turn lets one run of a job work at a time. It is a note that has the holder's
// name, and when that last renewed it. With no store it is always free.
type turn struct {
	store Store
	key   string
	name  string
	stop  func() // the renewing; nil unless it is held
}

// take takes the turn if it is free, or makes sure that it is still held.
func (t *turn) take(ctx context.Context) (held bool, err error) {
	if t.store == nil {
		return true, nil
	}
	if t.name == "" {
		t.name = rand.Text()
	}
	if held, err = t.renew(ctx); !held {
		t.release(ctx)
	} else if t.stop == nil {
		renewing, cancel := context.WithCancel(context.WithoutCancel(ctx)) // the body may outlast ctx
		stopped := make(chan struct{})
		go func() {
			defer close(stopped)
			for wait.Sleep(renewing, longestTurn/5) == nil {
				_, _ = t.renew(renewing) // the next take finds out
			}
		}()
		t.stop = func() {
			cancel()
			<-stopped
		}
	}
	return held, err
}

func (t *turn) renew(ctx context.Context) (held bool, err error) {
	note, err := t.store.Note(ctx, t.key)
	holder, date, _ := strings.Cut(note, " ")
	at, _ := time.Parse(time.RFC3339Nano, date) // a note that cannot be read is long past
	switch age := time.Since(at).Abs(); {
	case err != nil, holder != t.name && age < longestTurn:
		return false, err
	case holder == t.name && age < longestTurn/5:
		return true, nil
	}
	return t.swap(ctx, note, t.name+" "+time.Now().UTC().Format(time.RFC3339Nano))
}

func (t *turn) release(ctx context.Context) {
	if t.stop == nil {
		return
	}
	t.stop()
	t.stop, ctx = nil, context.WithoutCancel(ctx)
	if note, _ := t.store.Note(ctx, t.key); strings.HasPrefix(note, t.name) {
		_, _ = t.swap(ctx, note, "") // or else it runs out
	}
}

func (t *turn) swap(ctx context.Context, old, value string) (bool, error) {
	if s, ok := t.store.(noteSwapper); ok {
		return s.SwapNote(ctx, t.key, old, value)
	}
	// Of runs that write at about one time, the last wins.
	if err := t.store.SetNote(ctx, t.key, value); err != nil || value == "" {
		return false, err
	}
	_ = wait.Sleep(ctx, 50*time.Millisecond) // Note ends with ctx too
	note, err := t.store.Note(ctx, t.key)
	return note == value, err
}
