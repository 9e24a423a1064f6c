package live

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/nostrmoot/moot/internal/sync/wait"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/relays"
)

// Each yields each item of a view's answers once, such as each message that a bot
// is to answer. items lists an answer's items, and id gives the text that tells one
// from another, such as its event id. An item that leaves and returns is not new, and
// one that has left before its turn, such as a post that is banned, is passed over.
//
// An item is marked as done when the loop's body returns for it. With a store the
// marks last across restarts, under name, so use one name for one job. If the program
// crashes or ctx ends during the body, the item comes again. The first run under a name
// yields all the items that there are. Runs of a job that overlap on one store take
// turns, and one that has crashed holds up the next for at most fifteen seconds.
//
// It waits while a relay is still catching up, since a ban or a deletion may be on its
// way. If another has answered, it does go on while a relay is down or has sent nothing
// for twenty seconds. An error is the store's, and ends the loop; so do the end of ctx
// and closing the view or its client.
func Each[T, Item any](ctx context.Context, view *View[T], name string, items func(T) []Item, id func(Item) string) iter.Seq2[Item, error] {
	return func(yield func(Item, error) bool) {
		store := view.replica.cfg.store
		j := &job[T, Item]{view: view, items: items, id: id, done: marks{store, name, map[string]bool{}}, turn: turn{store: store, key: "live/turn/" + hashOf(name)}}
		if err := j.run(ctx, func(item Item) bool { return yield(item, nil) }); err != nil && !j.stopped && ctx.Err() == nil {
			yield(*new(Item), fmt.Errorf("keeping track of %s: %w", wire.Quote(name), err))
		}
	}
}

// A job is one run of [Each].
type job[T, Item any] struct {
	view    *View[T]
	items   func(T) []Item
	id      func(Item) string
	done    marks
	turn    turn
	stopped bool // by the loop

	answer   *answer[T]
	current  map[string]Item // that answer's items that may not be done
	order    []string
	listed   int
	usableAt time.Time
}

func (j *job[T, Item]) run(ctx context.Context, work func(Item) bool) error {
	defer j.turn.release(ctx)
	for finished := (*answer[T])(nil); ; {
		a := j.view.await(ctx, func(a *answer[T]) bool { return a != finished && isReady(a) })
		if !j.read(a) {
			return nil
		}
		j.done.forgetIfMany(j.listed)
		for _, id := range j.order {
			item, due, err := j.claim(ctx, id)
			if err != nil || j.answer == nil {
				return err
			}
			if !due {
				continue
			}
			if j.stopped = !work(item); ctx.Err() != nil {
				return nil // the work may have been cut short
			}
			if err := j.done.add(context.WithoutCancel(ctx), id); err != nil || j.stopped {
				return err
			}
		}
		j.turn.release(ctx)
		finished = a
	}
}

// isReady reports whether a job can go on with an answer, or must end with it.
func isReady[T any](a *answer[T]) bool { return a.usable || errors.Is(a.err, relays.ErrClosed) }

// claim reports whether an item is still to be done, once it is this run's turn.
func (j *job[T, Item]) claim(ctx context.Context, id string) (item Item, due bool, err error) {
	if done, err := j.done.has(ctx, id); done || err != nil {
		return item, false, err
	}
	for taken := false; !taken; {
		// Under a stream of new authors few answers are full, and a queue that waited for each would never end.
		mayGoOn := func(a *answer[T]) bool { return isReady(a) || a.streaming && time.Since(j.usableAt) < patience }
		if latest, _ := j.view.latest(); !mayGoOn(latest) {
			j.turn.release(ctx) // another run's relays may be well
		}
		a := j.view.await(ctx, mayGoOn)
		if !j.read(a) {
			return item, false, nil
		}
		if item, due = j.current[id]; !due {
			return item, false, nil
		}
		if taken, err = j.turn.take(ctx); err != nil {
			return item, false, err
		} else if !taken {
			_ = wait.Sleep(ctx, time.Second/4) // the next await ends with ctx
		}
	}
	done, err := j.done.has(ctx, id) // another run may have done it meanwhile
	return item, !done, err
}

// read takes an answer's items, and reports whether the job goes on.
func (j *job[T, Item]) read(a *answer[T]) bool {
	if a == nil || errors.Is(a.err, relays.ErrClosed) {
		j.answer = nil
		return false
	}
	if a.usable {
		j.usableAt = time.Now()
	}
	if a != j.answer {
		j.answer, j.current, j.order, j.listed = a, map[string]Item{}, nil, 0
		if !wire.IsNil(a.value) {
			for _, item := range j.items(a.value) {
				// Of a long list most are done, and need no place.
				if id := j.id(item); !j.done.known[id] {
					if _, twice := j.current[id]; !twice {
						j.current[id], j.order = item, append(j.order, id)
					}
				}
				j.listed++
			}
		}
	}
	return true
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
