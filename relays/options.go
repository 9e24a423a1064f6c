package relays

import (
	"context"
	"errors"
	"net"
	"net/http"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/page"
)

type config struct {
	signer  nostr.Signer
	timeout time.Duration
	budget  page.Budget
	http    *http.Client
	err     error // of an option

	discovery    int
	allowPrivate bool
	refusal      error // why one named relay is not dialled
}

// An Option adjusts a [Client].
type Option func(*config)

// WithSigner logs in (NIP-42) where that is needed, which tells the relay who is
// asking: when a relay demands it, and to read private messages from a relay that
// offers it. Private messages are read on a connection of their own. Without a
// signer, such a query reports [ErrLoginRequired].
func WithSigner(signer nostr.Signer) Option { return func(c *config) { c.signer = signer } }

// WithTimeout sets how long a relay has to connect, and to answer one request: a
// page, or a publication. The default is 15 seconds.
func WithTimeout(d time.Duration) Option { return func(c *config) { c.timeout = d } }

// WithLimits sets how much one relay can make one query hold. Past that the
// answer is incomplete. The default is 250,000 events and 256 MiB.
func WithLimits(events, bytes int) Option {
	return func(c *config) { c.budget.Events, c.budget.Bytes = events, bytes }
}

// WithHTTPClient makes every connection through client, that for a relay's NIP-11
// document too. Redirects are still not followed. Under js/wasm the browser makes
// the connections, so [New] fails rather than go round the client.
func WithHTTPClient(client *http.Client) Option {
	return func(c *config) {
		switch c.http = client; {
		case client == nil:
			c.err = errors.New("the HTTP client or dialer is nil")
		case inBrowser:
			c.err = errors.New("a browser's connections cannot use an HTTP client or dialer")
		}
	}
}

// WithDialer is [WithHTTPClient] for a dial function, such as that of Tor's SOCKS5
// proxy. It gets host names unresolved, and no proxy from the environment is used.
func WithDialer(dial func(ctx context.Context, network, address string) (net.Conn, error)) Option {
	if dial == nil {
		return WithHTTPClient(nil)
	}
	return WithHTTPClient(&http.Client{Transport: &http.Transport{DialContext: dial, DisableKeepAlives: true}})
}

// WithDiscovery lets [Client.Discover] and [Client.Deliver] dial the relays that
// links and events name, at most so many for each call. Whoever named a relay can
// then see your IP address and, if it demands a login, your signer's key.
func WithDiscovery(most int) Option {
	return func(c *config) {
		if c.discovery = most; most <= 0 {
			c.err = errors.New("the number of relays to discover must be positive")
		}
	}
}

// AllowPrivateAddresses lets discovery dial loopback and private addresses. Without
// it, a link cannot reach into your network. The URLs given to [New] are never checked.
func AllowPrivateAddresses() Option { return func(c *config) { c.allowPrivate = true } }

func newConfig(opts []Option) (*config, error) {
	c := &config{
		timeout: 15 * time.Second,
		budget:  page.Budget{Events: 250_000, Bytes: 256 << 20, Queries: page.MaxQueries},
		http:    http.DefaultClient,
	}
	for _, opt := range opts {
		if opt != nil {
			opt(c)
		}
	}
	if c.err != nil {
		return nil, c.err
	}
	if c.timeout <= 0 || c.budget.Events <= 0 || c.budget.Bytes <= 0 {
		return nil, errors.New("the timeout and the limits must be positive")
	}
	if c.discovery > 0 && !c.allowPrivate && !inBrowser && transportOf(c.http) == nil {
		return nil, errors.New("discovery can guard against private addresses only if the HTTP client has an *http.Transport")
	}
	c.timeout = min(c.timeout, 365*24*time.Hour) // so that multiples of it cannot overflow
	client := *c.http
	client.CheckRedirect = func(*http.Request, []*http.Request) error { return errRedirect }
	c.http = &client
	return c, nil
}
