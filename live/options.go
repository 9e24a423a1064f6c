package live

import (
	"context"
	"errors"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Store keeps a view's events across restarts. *store.Store is one. It must be
// safe for concurrent use, answer a filter in full, and return only valid events.
//
// If runs of [Each] may overlap, give it the SwapNote method of *store.Store too.
// Without it, two that start within a moment of each other may both take a turn.
type Store interface {
	moot.Source
	Save(ctx context.Context, events ...*nostr.Event) error
	// Remove is never called by a view.
	Remove(ctx context.Context, ids ...string) error
	// Note returns the value that SetNote saved under a key, or "".
	Note(ctx context.Context, key string) (string, error)
	SetNote(ctx context.Context, key, value string) error
}

type config struct {
	store       Store
	interval    time.Duration
	keepDropped bool
	limit       size
	err         error // of an option
}

// An Option adjusts a [View].
type Option func(*config)

// WithStore keeps the events that may count in a store, which many views may share.
// After a restart the first answer comes from there. Without it they are kept in memory only.
func WithStore(store Store) Option {
	return func(c *config) {
		if c.store = store; wire.IsNil(store) {
			c.err = errors.New("the store is nil")
		}
	}
}

// WithInterval sets how often the view compares all its events with each relay's.
// That finds what a relay has dropped or has failed to send. The default is six hours.
func WithInterval(d time.Duration) Option { return func(c *config) { c.interval = d } }

// KeepDropped keeps counting an event that every relay has dropped. By default it
// stops counting if a relay holds no deletion at all, because some relays apply one
// without passing it on. Either way it stays in the store, and no ban is lifted.
func KeepDropped() Option { return func(c *config) { c.keepDropped = true } }

// WithLimits sets how much a view holds of the events that anyone may write and
// that count, such as voices in a tally. Past that its answers are incomplete. Each of
// named authors' posts, bans, deletions and other events may take twice as much, with
// as much again for authors who have few there. The default is 250,000 events and 256 MiB.
func WithLimits(events, bytes int) Option { return func(c *config) { c.limit = size{events, bytes} } }

func newConfig(opts []Option) (config, error) {
	c := config{interval: 6 * time.Hour, limit: size{250_000, 256 << 20}}
	for _, opt := range opts {
		if opt != nil {
			opt(&c)
		}
	}
	if c.err == nil && (c.interval <= 0 || c.limit.events <= 0 || c.limit.bytes <= 0) {
		c.err = errors.New("the interval and the limits must be positive")
	}
	return c, c.err
}
