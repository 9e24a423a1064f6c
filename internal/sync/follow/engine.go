// Package follow keeps all of a client's views and subscriptions in step with a relay.
//
// Each is a [Follower] of the relay's [Engine], and says what it wants. The engine
// holds one set of subscriptions for them all. A follower fetches stored events
// only once those are open, so that no event falls between.
//
// Nothing is queued. For each shape of filter a follower has an account of what is
// wanted and what has been fetched, and both its work and its status are the
// difference. Whatever may have lost an event takes a part out of what has been fetched.
package follow

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/wait"
)

const (
	// The longest pauses before a relay is dialled again, before it is asked again
	// for what it refused, and before a query is repeated whose answer did not fit.
	longestLinkRest    = time.Minute
	longestRefusalRest = 5 * time.Minute
	longestRoomRest    = 30 * time.Minute
)

// ErrRenew ends a subscription that only has to be made again.
var ErrRenew = errors.New("the subscription must be renewed")

// An Engine is what the followers of one relay share. It runs while there are any.
type Engine struct {
	life   context.Context
	pager  *page.Pager
	listen func(context.Context, nostr.Filter, Listener) error

	mu   sync.Mutex // guards the link, its followers and their accounts
	link *link
}

// A Listener hears from a subscription. Its functions are called by a
// connection's reader, so they do not wait.
type Listener struct {
	Event   func(*nostr.Event)   // neither matched nor verified, and may be nil
	Early   func([]*nostr.Event) // those that came before the relay confirmed
	Delayed func(error)          // it has to wait for a rate limit
	// Ended gets a page.Outage if the connection ended. It is called even after the
	// subscription is closed, if the connection has not been heard from since.
	Ended func(error)
}

// New returns a relay's engine. listen subscribes to new events until its context
// ends, and returns once the relay has confirmed that.
func New(life context.Context, pager *page.Pager, listen func(context.Context, nostr.Filter, Listener) error) *Engine {
	return &Engine{life: life, pager: pager, listen: listen}
}

// String returns the relay's URL.
func (e *Engine) String() string { return e.pager.Name }

func (e *Engine) locked(work func()) {
	e.mu.Lock()
	defer e.mu.Unlock()
	work()
}

type unattended struct{}

// IsUnattended reports whether a request is an engine's, and no call of the user's.
func IsUnattended(ctx context.Context) bool { return ctx.Value(unattended{}) != nil }

// A link is an engine's state from its first follower to its last.
type link struct {
	*Engine
	ctx       context.Context
	stop      context.CancelFunc
	running   sync.WaitGroup
	wake      chan struct{}
	followers int
	topics    map[string]*topic // by shape
	rest      rest              // after an outage
}

func (e *Engine) startLink() *link {
	l := &link{Engine: e, wake: make(chan struct{}, 1), topics: map[string]*topic{}}
	l.ctx, l.stop = context.WithCancel(context.WithValue(e.life, unattended{}, true))
	l.running.Go(func() { wait.Repeat(l.ctx, l.wake, l.subscribe) })
	return l
}

// A rest is a pause after a failure. It grows while failures follow one another.
type rest struct {
	pause wait.Backoff
	until time.Time
}

func (r *rest) start(longest time.Duration) {
	if time.Since(r.until) > time.Minute {
		r.pause = wait.Backoff{}
	}
	if !time.Now().Before(r.until) {
		r.until = time.Now().Add(r.pause.Next(longest))
	}
}

// isOver reports whether the rest is. If not, it brings next forward to its end.
func (r *rest) isOver(next *time.Time) bool {
	if time.Now().Before(r.until) {
		*next = wait.Sooner(*next, r.until)
		return false
	}
	return true
}

func distant() time.Time { return time.Now().Add(24 * time.Hour) }
