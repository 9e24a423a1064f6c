package relays

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/page"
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
	rate     rateLimit
	info     info
	running  sync.WaitGroup

	mu       sync.Mutex
	conns    []*conn
	capacity int           // subscriptions on one connection
	latency  time.Duration // about the longest that it has lately taken to start an answer

	dialRest, queryRest, compareRest rest

	refusalNotice  string // the last NOTICE that proved to be a refusal
	harmlessNotice string // the last that came with a good answer

	challengesLate atomic.Bool // it has sent a challenge after an answer
	silent         atomic.Bool // it has timed out since it last answered a publication
	demandsLogin   atomic.Bool // it has ended a subscription for want of one
}

// A rest is the time for which a relay that failed is left alone.
type rest struct {
	cause    error
	until    time.Time
	failures int
}

func (r *rest) start(cause error, first time.Duration) {
	const longest = 5 * time.Minute
	if r.err() == nil {
		r.cause, r.until = cause, time.Now().Add(min(first<<min(r.failures, 6), max(first, longest)))
		r.failures++
	}
}

func (r *rest) err() error {
	if time.Now().Before(r.until) {
		return fmt.Errorf("a moment ago: %w", r.cause)
	}
	return nil
}

func newRelay(life context.Context, url string, cfg *config) *relay {
	r := &relay{url: url, cfg: cfg, life: life, capacity: usualSubscriptions}
	r.info.read = make(chan struct{})
	r.pager = &page.Pager{Query: r.query, Prepare: r.prepare, Separate: separatePrivate, Name: url, Workers: usualQueries, Budget: cfg.budget}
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

// connect returns an open connection for a request, which must be released. With
// fresh it is a new one.
func (r *relay) connect(ctx context.Context, q *request, fresh bool) (*conn, error) {
	c, err := r.choose(q, fresh)
	if err != nil {
		return nil, err
	}
	select {
	case <-c.dialled:
		err = c.dialErr
	case <-ctx.Done():
		err = context.Cause(ctx)
	}
	if err != nil {
		c.release()
		return nil, err
	}
	return c, nil
}

func (r *relay) choose(q *request, fresh bool) (*conn, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err := context.Cause(r.life); err != nil {
		return nil, err
	}
	if err := r.queryRest.err(); err != nil && q.isQuery() {
		return nil, err
	}
	use := purpose{private: isPrivate(q.filter), standing: q.standing}
	capacity := min(r.capacity, r.info.get().subscriptions())
	r.conns = slices.DeleteFunc(r.conns, func(c *conn) bool { return c.ctx.Err() != nil })
	for _, c := range r.conns {
		if c.purpose == use && !c.retired && !fresh && (!use.standing || c.users < capacity) {
			c.users++
			return c, nil
		}
	}
	if err := r.dialRest.err(); err != nil {
		return nil, err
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
