package live

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/nostrmoot/moot/internal/below/wire"
	"github.com/nostrmoot/moot/relays"
)

// Each yields each item of a view's answers once, such as each message that a bot
// is to answer. items lists an answer's items, and id gives the text that tells one
// from another, such as its event id. An item that leaves and returns is not new.
//
// An item is marked as done when the loop's body returns for it. With a store the
// marks last across restarts, under name, so use one name for one job. If the program
// crashes or ctx ends during the body, the item comes again. The first run under a name yields all
// the items that there are.
//
// It passes over an answer while a relay is still catching up, since a ban or a
// deletion may be on its way. If another has answered, it does go on while a relay is
// down or has sent nothing for twenty seconds. An error is the store's, and ends the loop; so do the end of ctx and closing the view or its client.
func Each[T, Item any](ctx context.Context, view *View[T], name string, items func(T) []Item, id func(Item) string) iter.Seq2[Item, error] {
	return func(yield func(Item, error) bool) {
		done := &marks{store: view.replica.cfg.store, name: name, known: map[string]bool{}}
		for a := range view.answers(ctx) {
			if errors.Is(a.err, relays.ErrClosed) {
				return
			}
			if !a.usable || wire.IsNil(a.value) {
				continue
			}
			list := items(a.value)
			done.forgetIfMany(len(list))
			for _, item := range list {
				isDone, err := done.has(ctx, id(item))
				more := ctx.Err() == nil && view.ctx.Err() == nil
				if err == nil && !isDone && more {
					more = yield(item, nil)
					if ctx.Err() != nil {
						return // the body's work may have been cut short
					}
					err = done.add(context.WithoutCancel(ctx), id(item))
				}
				if err != nil && more {
					yield(*new(Item), fmt.Errorf("keeping track of %s: %w", wire.Quote(name), err))
				}
				if err != nil || !more {
					return
				}
			}
		}
	}
}

// marks are the ids that a job has dealt with.
type marks struct {
	store Store
	name  string
	known map[string]bool
}

// key is a hash, since an id may be a private message's.
func (m *marks) key(id string) string { return "live/done/" + hashOf(m.name, id) }

func (m *marks) has(ctx context.Context, id string) (bool, error) {
	if m.known[id] || m.store == nil {
		return m.known[id], nil
	}
	note, err := m.store.Note(ctx, m.key(id))
	if note != "" {
		m.known[id] = true
	}
	return note != "", err
}

func (m *marks) add(ctx context.Context, id string) error {
	if m.known[id] = true; m.store == nil {
		return nil
	}
	return m.store.SetNote(ctx, m.key(id), "1")
}

// forgetIfMany keeps memory in step with the answer, where the store remembers the rest.
func (m *marks) forgetIfMany(items int) {
	if m.store != nil && len(m.known) > 2*items+1000 {
		m.known = map[string]bool{}
	}
}
