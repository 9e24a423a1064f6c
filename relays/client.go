package relays

import (
	"context"
	"errors"
	"sync"

	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Client talks to a fixed set of relays. It connects when first used, is safe
// for concurrent use, and must be closed.
type Client struct {
	grouped
	cfg    *config
	pool   *pool
	relays []*relay

	closed context.Context // the client's lifetime, which ends its calls
	finish func()
}

// grouped lets loaders ask each relay at its own pace.
type grouped = page.Grouped

var errNoRelays = errors.New("the client has no relays; use the one that its Discover returns")

// New returns a client for the relays. Spellings of one URL count once. With
// [WithDiscovery] there may be none.
func New(urls []string, opts ...Option) (*Client, error) {
	cfg, err := newConfig(opts)
	if err != nil {
		return nil, err
	}
	if len(urls) == 0 && cfg.discovery == 0 {
		return nil, wire.Invalid("relay", "", "is required")
	}
	keys := make([]string, len(urls))
	for i, address := range urls {
		if keys[i], err = wire.RelayKey(address); err != nil {
			return nil, err
		}
	}
	p := &pool{cfg: cfg, entries: map[string]*pooled{}}
	p.life, p.end = context.WithCancelCause(context.Background())
	var relays []*relay
	for i, address := range urls {
		if p.entries[keys[i]] == nil {
			r, _ := p.acquire(address, keys[i], true) // a trusted one is never refused
			relays = append(relays, r)
		}
	}
	return p.newClient(p.life, relays, true), nil
}

func (p *pool) newClient(parent context.Context, relays []*relay, ownsPool bool) *Client {
	closed, stop := context.WithCancelCause(parent)
	c := &Client{cfg: p.cfg, pool: p, relays: relays, closed: closed, finish: sync.OnceFunc(func() {
		stop(ErrClosed)
		if p.release(relays); ownsPool {
			p.end(ErrClosed)
			p.close()
		}
	})}
	group := page.Group{Owner: c, Open: c.open, Asked: map[string]bool{}}
	for _, r := range relays {
		group.Relays = append(group.Relays, r.engine)
		group.Asked[r.key] = true
	}
	c.grouped = page.Embed(group)
	return c
}

func (c *Client) open(ctx context.Context) (context.Context, []page.Source, context.CancelFunc) {
	ctx, release := c.bind(ctx)
	if c.relays == nil {
		return ctx, []page.Source{page.Uncapped(c.QuerySync)}, release // which says so
	}
	sources := make([]page.Source, len(c.relays))
	for i, r := range c.relays {
		sources[i] = r.pager.Start()
	}
	return ctx, sources, release
}

// URLs returns the client's relays.
func (c *Client) URLs() (urls []string) {
	for _, r := range c.relays {
		urls = append(urls, r.url)
	}
	return urls
}

// Close ends the calls under way, with [ErrClosed]. A subscription ends without an
// error. Closing the client that [New] returned also closes the connections, and
// every client made from it. The error returned is always nil.
func (c *Client) Close() error {
	c.finish()
	return nil
}

// bind returns a context that also ends when the client is closed.
func (c *Client) bind(ctx context.Context) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	if c.closed.Err() != nil {
		cancel(ErrClosed)
	}
	release := context.AfterFunc(c.closed, func() { cancel(ErrClosed) })
	return ctx, func() {
		release()
		cancel(nil)
	}
}

// each runs work for all the relays at once, and waits.
func (c *Client) each(work func(int, *relay)) {
	var wg sync.WaitGroup
	for i, r := range c.relays {
		wg.Go(func() { work(i, r) })
	}
	wg.Wait()
}
