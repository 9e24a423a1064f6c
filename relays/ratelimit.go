package relays

import (
	"context"
	"sync"
	"time"

	"github.com/nostrmoot/moot/internal/above/page"
)

// A rateLimit is the pause that a relay has asked for. It holds for all the
// connections to it, since relays count by address.
type rateLimit struct {
	mu    sync.Mutex
	pause time.Duration
	hitAt time.Time
}

// hit notes that a request sent at a time was refused. Those that were already
// under way at the last refusal do not lengthen the pause.
func (l *rateLimit) hit(sent time.Time) {
	const shortest, longest = 200 * time.Millisecond, 5 * time.Second
	l.mu.Lock()
	defer l.mu.Unlock()
	if sent.After(l.hitAt) {
		l.pause, l.hitAt = min(max(2*l.pause, shortest), longest), time.Now()
	}
}

func (l *rateLimit) passed(sent time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if sent.After(l.hitAt) {
		l.pause /= 2
	}
}

func (l *rateLimit) wait(ctx context.Context) error {
	l.mu.Lock()
	left := l.pause - time.Since(l.hitAt)
	l.mu.Unlock()
	return page.Sleep(ctx, left)
}
