package relays

import (
	"context"
	"net/url"
	"strings"
	"sync"

	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// A Client talks to a fixed set of relays. It connects when first used, is safe
// for concurrent use, and must be closed.
type Client struct {
	grouped
	cfg    *config
	relays []*relay

	closed context.Context // the client's lifetime, which ends its calls
	stop   context.CancelCauseFunc
}

// grouped lets loaders ask each relay at its own pace.
type grouped = page.Grouped

// New returns a client for the relays. Spellings of one URL count once.
func New(urls []string, opts ...Option) (*Client, error) {
	cfg, err := newConfig(opts)
	if err != nil {
		return nil, err
	}
	var distinct []string
	seen := map[string]bool{}
	for _, address := range urls {
		key, err := identify(address)
		if err != nil {
			return nil, err
		}
		if !seen[key] {
			seen[key] = true
			distinct = append(distinct, address)
		}
	}
	if len(distinct) == 0 {
		return nil, wire.Invalid("relay", "", "is required")
	}
	c := &Client{cfg: cfg}
	group := page.Group{Owner: c, Open: c.open}
	c.closed, c.stop = context.WithCancelCause(context.Background())
	for _, address := range distinct {
		r := newRelay(c.closed, address, cfg)
		c.relays = append(c.relays, r)
		group.Relays = append(group.Relays, r)
	}
	c.grouped = page.Embed(group)
	return c, nil
}

func (c *Client) open(ctx context.Context) (context.Context, []page.Source, context.CancelFunc) {
	ctx, release := c.bind(ctx)
	sources := make([]page.Source, len(c.relays))
	for i, r := range c.relays {
		sources[i] = r.pager.Start()
	}
	return ctx, sources, release
}

// identify gives the same text for spellings of one relay's URL.
func identify(address string) (string, error) {
	u, err := url.Parse(address)
	if valid, _ := wire.ParseRelay(address); valid == "" || err != nil {
		return "", wire.Invalid("relay", address, "must be a ws or wss URL")
	}
	usualPort := ":80"
	if u.Scheme == "wss" {
		usualPort = ":443"
	}
	u.Host, u.Path = strings.TrimSuffix(strings.ToLower(u.Host), usualPort), strings.TrimSuffix(u.Path, "/")
	return u.String(), nil
}

// Close ends the calls under way, with [ErrClosed], and closes the connections.
// A subscription ends without an error. The error returned is always nil.
func (c *Client) Close() error {
	c.stop(ErrClosed)
	c.each(func(_ int, r *relay) { r.close() })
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
