package relays

import (
	"context"
	"errors"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// A Client talks to a fixed set of relays. It connects when first used, is safe
// for concurrent use, and must be closed.
type Client struct {
	unpaged
	config
	relays []*relay

	closed context.Context // the client's lifetime, which ends its calls
	stop   context.CancelCauseFunc
}

type unpaged = page.Unpaged

type config struct {
	signer  nostr.Signer
	timeout time.Duration
	budget  page.Budget
}

// An Option adjusts a [Client].
type Option func(*config)

// WithSigner logs in (NIP-42) to a relay that demands it, which tells that
// relay who is asking. Without it such a relay's refusal is reported.
func WithSigner(signer nostr.Signer) Option { return func(c *config) { c.signer = signer } }

// WithTimeout sets how long a relay has to connect and answer one request: a
// page, or a publication. The default is 15 seconds.
func WithTimeout(d time.Duration) Option { return func(c *config) { c.timeout = d } }

// WithLimits sets how much one relay can make one query hold. Past that the
// answer is incomplete. The default is 250,000 events and 256 MiB.
func WithLimits(events, bytes int) Option {
	return func(c *config) { c.budget.Events, c.budget.Bytes = events, bytes }
}

// New returns a client for the relays. Spellings of one URL count once.
func New(urls []string, opts ...Option) (*Client, error) {
	c := &Client{config: config{timeout: 15 * time.Second, budget: page.Budget{Events: 250_000, Bytes: 256 << 20, Queries: page.MaxQueries}}}
	for _, opt := range opts {
		if opt != nil {
			opt(&c.config)
		}
	}
	if c.timeout <= 0 || c.budget.Events <= 0 || c.budget.Bytes <= 0 {
		return nil, errors.New("the timeout and the limits must be positive")
	}
	seen := map[string]bool{}
	for _, address := range urls {
		key, err := identify(address)
		if err != nil {
			return nil, err
		}
		if !seen[key] {
			seen[key], c.relays = true, append(c.relays, newRelay(address, &c.config))
		}
	}
	if len(c.relays) == 0 {
		return nil, wire.Invalid("relay", "", "is required")
	}
	c.Self = c
	c.closed, c.stop = context.WithCancelCause(context.Background())
	return c, nil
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
