package relays

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nostrmoot/moot/internal/below/wire"
)

// maxConns is how many queries and publications one relay is sent at once.
const maxConns = 4

// A relay is the connections to one URL, and what has been learnt about it.
type relay struct {
	url   string
	cfg   *config
	slots chan struct{}

	mu        sync.Mutex
	idle      []*conn
	closed    bool
	proven    int       // its longest answer
	restUntil time.Time // after a query timed out
}

func newRelay(url string, cfg *config) *relay {
	return &relay{url: url, cfg: cfg, slots: make(chan struct{}, maxConns)}
}

// use runs one request on a connection, within the timeout. work may run again:
// after a login, or when a kept connection turns out to have died.
func (r *relay) use(ctx context.Context, work func(context.Context, *conn) error) error {
	select {
	case r.slots <- struct{}{}:
		defer func() { <-r.slots }()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	ctx, cancel := context.WithTimeoutCause(ctx, r.cfg.timeout, ErrTimeout)
	defer cancel()

	for c := r.takeIdle(); ; c = nil {
		kept := c != nil
		if !kept {
			var err error
			if c, err = dial(ctx, r.url); err != nil {
				return explain(ctx, c, err)
			}
		}
		c.notice = ""
		err := c.withLogin(ctx, r.cfg, func() error { return work(ctx, c) })
		if _, refused := errors.AsType[*RefusedError](err); (err == nil || refused) && ctx.Err() == nil {
			r.keep(c)
			return err
		}
		c.close()
		if _, broken := errors.AsType[linkError](err); !broken || !kept || ctx.Err() != nil {
			return explain(ctx, c, err)
		}
	}
}

// explain names the real cause of a broken connection.
func explain(ctx context.Context, c *conn, err error) error {
	if _, broken := errors.AsType[linkError](err); !broken {
		return err
	}
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if c.notice != "" {
		err = fmt.Errorf("%w, after the notice %s", err, wire.Quote(c.notice))
	}
	return err
}

func (r *relay) takeIdle() *conn {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.idle) == 0 {
		return nil
	}
	c := r.idle[len(r.idle)-1]
	r.idle = r.idle[:len(r.idle)-1]
	return c
}

func (r *relay) keep(c *conn) {
	r.mu.Lock()
	closed := r.closed
	if !closed {
		r.idle = append(r.idle, c)
	}
	r.mu.Unlock()
	if closed {
		c.close()
	}
}

func (r *relay) close() {
	r.mu.Lock()
	r.closed = true
	r.mu.Unlock()
	for c := r.takeIdle(); c != nil; c = r.takeIdle() {
		c.close()
	}
}
