package relays

import (
	"fmt"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/page"
)

var errSlowConsumer = fmt.Errorf("%w: more events waited for the consumer than the client's limits allow, and ephemeral ones are lost", moot.ErrTooLarge)

// An inbox holds live events until the consumer takes them, so that a slow
// consumer never stops a connection's reader.
type inbox struct {
	ready chan struct{}
	room  page.Budget

	mu     sync.Mutex
	left   page.Budget
	events []*nostr.Event
	errs   []error
	lost   bool
}

func newInbox(room page.Budget) *inbox {
	return &inbox{ready: make(chan struct{}, 1), room: room, left: room}
}

// put reports whether there was room.
func (b *inbox) put(ev *nostr.Event) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	defer b.signal()
	if b.left.Spend(ev) != nil && len(b.events) > 0 {
		b.lost = b.lost || nostr.IsEphemeralKind(ev.Kind)
		return false
	}
	b.events = append(b.events, ev)
	return true
}

func (b *inbox) putError(err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	defer b.signal()
	if len(b.errs) == 0 {
		b.errs = append(b.errs, err)
	}
}

func (b *inbox) take() ([]*nostr.Event, []error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	events, errs := b.events, b.errs
	if b.lost {
		errs = append(errs, errSlowConsumer)
	}
	b.events, b.errs, b.lost, b.left = nil, nil, false, b.room
	return events, errs
}

func (b *inbox) signal() {
	select {
	case b.ready <- struct{}{}:
	default:
	}
}
