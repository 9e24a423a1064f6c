package relays

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/follow"
	"github.com/nostrmoot/moot/internal/sync/wait"
)

const (
	// usualQueries is how many queries a connection carries at once.
	usualQueries = 6
	// usualSubscriptions is how many nostream allows on a connection, the fewest of common relays.
	usualSubscriptions = 10
	// mostConnections bounds what subscriptions can open to one relay.
	mostConnections = 64
)

// A relay is the connections to one URL, and what has been learnt about it.
type relay struct {
	url, key string
	cfg      *config
	life     context.Context // the client's
	pager    *page.Pager
	engine   *follow.Engine
	signing  wait.Lock // held while the signer is asked
	failures failures
	rate     rateLimit
	info     info
	running  sync.WaitGroup

	mu        sync.Mutex
	conns     []*conn
	capacity  int           // subscriptions on one connection, as learnt from refusals
	crowdedAt time.Time     // of the last of those
	latency   time.Duration // about the longest that it has lately taken to start an answer

	silence, declined, compareRest rest

	refusalNotice  string // the last NOTICE that proved to be a refusal
	harmlessNotice string // the last that came with a good answer

	challengesLate atomic.Bool // it has sent a challenge after an answer
	silent         atomic.Bool // it has timed out since it last answered a publication
	needsLimit     atomic.Bool // it has sent no EOSE for a limit of zero
	demandsLogin   atomic.Bool // it has ended a subscription for want of one
}

// A rest is the time for which views and subscriptions do not repeat what has failed.
type rest struct {
	cause        error
	since, until time.Time
	failures     int
}

func (r *rest) start(cause error, first, longest time.Duration) {
	if r.err() == nil {
		r.cause, r.since, r.until = cause, time.Now(), time.Now().Add(min(first<<min(r.failures, 4), max(first, longest)))
		r.failures++
	}
}

func (r *rest) err() error {
	if time.Now().Before(r.until) {
		return fmt.Errorf("at the last try: %w", r.cause)
	}
	return nil
}

func newRelay(life context.Context, url string, cfg *config) *relay {
	r := &relay{url: url, cfg: cfg, life: life, signing: make(chan struct{}, 1)}
	r.info.read = make(chan struct{})
	r.pager = &page.Pager{Query: r.query, Prepare: r.prepare, Separate: separatePrivate, Compare: r.compare, Name: url, Workers: usualQueries, Budget: cfg.budget}
	r.engine = follow.New(life, r.pager, r.listen)
	return r
}

func (r *relay) locked(work func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	work()
}

// prepare makes sure that the relay's own statement of its limits has been read.
func (r *relay) prepare(ctx context.Context, f nostr.Filter) (maxLimit, maxBytes int, err error) {
	if !r.info.isRead() {
		// The first connection fetches it.
		c, err := r.connect(ctx, &request{filter: f, standing: f.LimitZero}, false)
		if err == nil {
			c.release()
		} else if !isRateLimit(err) {
			return 0, 0, forPager(err)
		}
		r.info.wait(ctx, r.patience(250*time.Millisecond))
	}
	limits := r.info.get()
	return limits.MaxLimit, limits.MaxMessageLength, nil
}

// patience is how long to wait for something that may never come.
func (r *relay) patience(least time.Duration) time.Duration {
	r.mu.Lock()
	defer r.mu.Unlock()
	return min(least+3*r.latency, r.cfg.timeout/2)
}

// timeout returns how long the relay has for a request. One that has just timed out
// gets no query from a view, and a user's query does not wait long for it.
func (r *relay) timeout(ctx context.Context, q *request) (time.Duration, error) {
	var silence error
	var meanwhile bool
	r.locked(func() { silence, meanwhile = r.silence.err(), q.began.Before(r.silence.since) })
	if follow.IsUnattended(ctx) {
		if err := r.failures.check(q.filter); err != nil {
			return 0, err
		}
	}
	switch {
	case silence == nil || !q.isQuery() || q.wasKept:
		return r.cfg.timeout, nil
	case follow.IsUnattended(ctx), meanwhile && !q.began.IsZero():
		return 0, silence
	}
	return r.patience(time.Second), nil
}

func (r *relay) noteSilence() {
	r.silent.Store(true)
	r.locked(func() { r.silence.start(ErrTimeout, r.cfg.timeout, time.Minute) })
}

// subscriptions returns how many a connection takes. It needs the lock.
func (r *relay) subscriptions() int {
	const memory = 10 * time.Minute // a refusal may have had another cause
	stated := cmp.Or(r.info.get().MaxSubscriptions, usualSubscriptions)
	if r.capacity > 0 && time.Since(r.crowdedAt) < memory {
		return min(stated, r.capacity)
	}
	return stated
}

// connect returns an open connection for a request, which must be released. With
// fresh it is one that has no subscription.
func (r *relay) connect(ctx context.Context, q *request, fresh bool) (*conn, error) {
	timeout, err := r.timeout(ctx, q)
	if err != nil {
		return nil, err
	}
	// A new connection would ask the signer again, and a replaced subscription is about to close.
	c, err := r.choose(q, fresh, true)
	for tries := 1; c == nil && err == nil; tries++ {
		if err = wait.Sleep(ctx, 50*time.Millisecond); err == nil {
			c, err = r.choose(q, fresh, tries < 20)
		}
	}
	if err != nil {
		return nil, err
	}
	var impatient <-chan time.Time
	if timeout < r.cfg.timeout {
		impatient = time.After(timeout)
	}
	select {
	case <-c.dialled:
		err = c.dialErr
	case <-impatient:
		err = ErrTimeout
	case <-ctx.Done():
		err = context.Cause(ctx)
	}
	if err != nil {
		c.release()
		return nil, err
	}
	return c, nil
}

// choose returns no connection if mayWait is set and the one with a login is full.
func (r *relay) choose(q *request, fresh, mayWait bool) (*conn, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err := context.Cause(r.life); err != nil {
		return nil, err
	}
	use := purpose{private: isPrivate(q.filter), standing: q.standing}
	capacity := r.subscriptions()
	r.conns = slices.DeleteFunc(r.conns, func(c *conn) bool { return c.ctx.Err() != nil })
	for _, c := range slices.Backward(r.conns) { // the older ones may be full
		if c.purpose == use && !c.retired && (!fresh || c.listening == 0) && (!use.standing || c.users < capacity) {
			c.users++
			return c, nil
		}
	}
	if mayWait && !fresh && slices.ContainsFunc(r.conns, func(c *conn) bool { return c.purpose == use && !c.retired && c.login.isDone() }) {
		return nil, nil
	}
	if use.standing && len(r.conns) >= mostConnections {
		return nil, fmt.Errorf("%w: the subscriptions need more than %d connections", moot.ErrTooLarge, mostConnections)
	}
	c := newConn(r, use)
	r.conns = append(r.conns, c)
	return c, nil
}

// close waits for the connections, which end with the client.
func (r *relay) close() {
	r.locked(func() {}) // no connection is started after this
	r.running.Wait()
}
