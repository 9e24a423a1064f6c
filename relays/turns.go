package relays

import (
	"context"
	"slices"
	"sync"
)

// turns lets requests onto a connection in order, a few at a time. One that must
// be alone waits for the others to end, and keeps the next ones waiting.
type turns struct {
	mu      sync.Mutex
	width   int // how many may run at once
	passed  int // since the width last changed
	running int
	alone   bool
	queue   []*turn
}

type turn struct {
	alone   bool
	started chan struct{}
}

// take waits for a turn, which must be ended with done. most bounds the width.
func (t *turns) take(ctx context.Context, alone bool, most int) error {
	own := &turn{alone, make(chan struct{})}
	t.mu.Lock()
	// A relay's limit may have been a passing one.
	if t.passed++; t.passed > 200 {
		t.width, t.passed = t.width+1, 0
	}
	t.width = min(t.width, most)
	t.queue = append(t.queue, own)
	t.advance()
	t.mu.Unlock()
	select {
	case <-own.started:
		return nil
	case <-ctx.Done():
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if i := slices.Index(t.queue, own); i >= 0 {
		t.queue = slices.Delete(t.queue, i, i+1)
	} else {
		t.running--
	}
	t.advance()
	return context.Cause(ctx)
}

func (t *turns) done() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.running--
	t.advance()
}

func (t *turns) narrow(width int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.width, t.passed = max(1, min(t.width, width)), 0
}

func (t *turns) advance() {
	for len(t.queue) > 0 {
		next := t.queue[0]
		if t.running > 0 && (t.alone || next.alone || t.running >= t.width) {
			return
		}
		t.queue, t.running, t.alone = t.queue[1:], t.running+1, next.alone
		close(next.started)
	}
}
