package live

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/wait"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/relays"
)

// ErrClosed is the cause of the gap in a view's answer once it is closed.
var ErrClosed = errors.New("view is closed")

// A View is a loader's answer, kept current. It is safe for concurrent use, and
// must be closed.
type View[T any] struct {
	client  *relays.Client
	replica *replica
	load    func(context.Context, moot.Source) (T, error)

	ctx     context.Context
	stop    context.CancelCauseFunc
	running sync.WaitGroup
	closed  func() error

	mu        sync.Mutex
	answer    *answer[T]     // nil before the first
	changed   chan struct{}  // closed when the answer is replaced
	own       []*nostr.Event // published, and not yet in the replica
	published int
	admitted  []admission // by a policy, and not yet in an answer
}

type answer[T any] struct {
	value T
	err   error
	progress
	covers int // how many of the published events it has
	basis  page.Basis
	added  []*nostr.Event // since the load that gave the basis
}

// Watch keeps the answer of load current until ctx ends or the view is closed.
// It fails only on bad arguments: what goes wrong later comes beside the answers.
//
// load is called again and again, never concurrently. It must not call the view.
func Watch[T any](ctx context.Context, client *relays.Client, load func(context.Context, moot.Source) (T, error), opts ...Option) (*View[T], error) {
	cfg, err := newConfig(opts)
	switch {
	case err != nil:
		return nil, err
	case client == nil || page.GroupOf(client) == nil:
		return nil, errors.New("the client must come from relays.New")
	case page.GroupOf(client).Relays == nil:
		return nil, errors.New("the client has no relays; use the one that its Discover returns")
	case load == nil:
		return nil, errors.New("the load function is nil")
	}
	group := page.GroupOf(client)
	v := &View[T]{client: client, replica: newReplica(cfg, group), load: load, changed: make(chan struct{})}
	v.ctx, v.stop = context.WithCancelCause(ctx)
	online, _, release := group.Open(v.ctx) // which also ends with the client
	for _, f := range v.replica.followers {
		v.running.Go(func() { f.Run(online) })
	}
	v.running.Go(func() { v.replica.disk.run(v.ctx) })
	v.running.Go(v.run)
	v.closed = sync.OnceValue(func() error {
		v.stop(ErrClosed)
		v.running.Wait()
		release()
		return v.replica.disk.flush(context.WithoutCancel(ctx))
	})
	return v, nil
}

// Close stops the view and finishes saving. The client and the store stay open.
func (v *View[T]) Close() error { return v.closed() }

// Current returns the latest answer, which is never changed afterwards. Its first
// call waits for the first load from memory or the store, but not for a relay.
//
// The error is nil once every relay has been caught up with. Until then, and
// while a relay is down, it is moot.ErrIncomplete. The value is then what the
// loader made of the events at hand, which may be nil.
func (v *View[T]) Current() (T, error) {
	v.await(v.ctx, func(*answer[T]) bool { return true })
	return v.now(v.ctx)
}

// now is Current without the wait. If there is no answer yet, ctx says why.
func (v *View[T]) now(ctx context.Context) (T, error) {
	a, _ := v.latest()
	if a == nil {
		return *new(T), fetch.WithGaps(nil, []moot.Gap{{Err: cmp.Or(context.Cause(v.ctx), context.Cause(ctx))}})
	}
	if err := context.Cause(v.ctx); err != nil {
		return a.value, fetch.WithGaps(a.err, []moot.Gap{{Err: err}})
	}
	return a.value, a.err
}

// Updates yields the current answer and then each later one, as [View.Current]
// gives them, until ctx ends or the view is closed. A slow consumer skips to the
// newest answer and holds nobody up. An answer may equal the one before.
func (v *View[T]) Updates(ctx context.Context) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for a := range v.answers(ctx) {
			if !yield(a.value, a.err) {
				return
			}
		}
	}
}

// Wait returns the first answer for which every relay has been caught up with or
// has failed. One that has sent nothing for twenty seconds is not waited for, if
// another has been caught up with. If ctx ends first, it returns the latest answer, or none
// if the first load is still running, with moot.ErrIncomplete.
func (v *View[T]) Wait(ctx context.Context) (T, error) {
	if a := v.await(ctx, func(a *answer[T]) bool { return a.settled || a.usable }); a != nil {
		return a.value, a.err
	}
	return v.now(ctx)
}

// Events returns the events that the current answer rests on, with their deletions, but
// without what is deleted, replaced or expired. Give them to the client's PublishAll to
// move or restore them. They must not be changed.
//
// A community's are those that its members-only relay would store, in an order that
// it accepts. So strangers' posts and banned ones are left out. Like the answer, they
// may be incomplete: call [View.Wait] first. It costs about as much as a few loads.
func (v *View[T]) Events() []*nostr.Event {
	v.await(v.ctx, func(*answer[T]) bool { return true })
	a, _ := v.latest()
	if a == nil {
		return nil
	}
	return a.basis(a.added)
}

// Publish is the client's Publish. If a relay accepts the event, it is in the store
// and among the view's events when Publish returns, whether or not it is sent back.
// So it is in the answer if it counts there, once the view has what that depends on.
func (v *View[T]) Publish(ctx context.Context, ev *nostr.Event) ([]relays.Verdict, error) {
	if err := context.Cause(v.ctx); err != nil {
		return nil, err
	}
	verdicts, err := v.client.Publish(ctx, ev)
	if err != nil {
		return verdicts, err
	}
	ev = wire.Clone(ev)
	v.replica.disk.save(ev) // even if nothing asks for it yet: the relay may not keep it
	v.mu.Lock()
	v.own, v.published = append(v.own, ev), v.published+1
	number := v.published
	v.mu.Unlock()
	wait.Signal(v.replica.wake)
	v.await(ctx, func(a *answer[T]) bool { return a.covers >= number })
	_ = v.replica.disk.flush(ctx) // a failure comes beside the answers
	return verdicts, nil
}

func (v *View[T]) takePublished() (events []*nostr.Event, count int) {
	v.mu.Lock()
	defer v.mu.Unlock()
	events, v.own = v.own, nil
	return events, v.published
}

func (v *View[T]) answers(ctx context.Context) iter.Seq[*answer[T]] {
	return func(yield func(*answer[T]) bool) {
		var last *answer[T]
		for {
			next := v.await(ctx, func(a *answer[T]) bool { return a != last })
			if last = next; next == nil || !yield(next) {
				return
			}
		}
	}
}

// await returns the first answer that passes the test, or nil if ctx or the view ends.
func (v *View[T]) await(ctx context.Context, test func(*answer[T]) bool) *answer[T] {
	for ctx.Err() == nil && v.ctx.Err() == nil {
		a, changed := v.latest()
		if a != nil && test(a) {
			return a
		}
		select {
		case <-changed:
		case <-ctx.Done():
		case <-v.ctx.Done():
		}
	}
	return nil
}

func (v *View[T]) latest() (*answer[T], <-chan struct{}) {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.answer, v.changed
}

// set hands out an answer. has reports whether that has taken an event into account.
func (v *View[T]) set(a *answer[T], has func(id string) bool) {
	v.mu.Lock()
	defer v.mu.Unlock()
	close(v.changed)
	v.answer, v.changed = a, make(chan struct{})
	v.admitted = slices.DeleteFunc(v.admitted, func(ad admission) bool { return has(ad.ID) })
}
