package relays

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// limitation is the part of a relay's NIP-11 document that the client uses. A
// member that is missing, or makes no sense, is zero.
type limitation struct {
	MaxLimit         int  `json:"max_limit"`
	MaxMessageLength int  `json:"max_message_length"`
	MaxSubscriptions int  `json:"max_subscriptions"`
	AuthRequired     bool `json:"auth_required"`

	compares bool // it lists NIP-77
}

func (l limitation) subscriptions() int {
	if l.MaxSubscriptions == 0 {
		return math.MaxInt
	}
	return l.MaxSubscriptions
}

// info is a relay's NIP-11 document, fetched once.
type info struct {
	start  sync.Once
	read   chan struct{}
	waited atomic.Bool
	failed atomic.Bool // to reach the relay
	limits atomic.Pointer[limitation]
}

func (i *info) get() limitation {
	if limits := i.limits.Load(); limits != nil {
		return *limits
	}
	return limitation{}
}

func (i *info) isRead() bool { return i.waited.Load() }

// wait waits for the document, but a slow one delays only the first queries.
func (i *info) wait(ctx context.Context, patience time.Duration) {
	select {
	case <-i.read:
	case <-time.After(patience):
	case <-ctx.Done():
		return
	}
	i.waited.Store(true)
}

func (r *relay) fetchInfo() {
	ctx, cancel := context.WithTimeout(r.life, r.cfg.timeout)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, "http"+r.url[len("ws"):], nil)
	if err != nil {
		return
	}
	req.Close = true
	req.Header.Set("Accept", "application/nostr+json")
	if inBrowser {
		req.Header.Set("js.fetch:redirect", "error")
	}
	resp, err := r.cfg.http.Do(req)
	if err != nil {
		r.info.failed.Store(!errors.Is(err, errRedirect))
		return
	}
	defer func() { _ = resp.Body.Close() }()
	if resp.StatusCode != http.StatusOK {
		return
	}
	var document struct {
		Limitation limitation
		NIPs       []int `json:"supported_nips"`
	}
	_ = json.NewDecoder(io.LimitReader(resp.Body, 1<<20)).Decode(&document) // what could be read still counts
	l := document.Limitation
	l.compares = slices.Contains(document.NIPs, 77)
	if l.MaxMessageLength < 512 {
		l.MaxMessageLength = 0
	}
	l.MaxLimit, l.MaxSubscriptions = max(l.MaxLimit, 0), max(l.MaxSubscriptions, 0)
	r.info.limits.Store(&l)
}
