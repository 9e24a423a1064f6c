package page

import (
	"fmt"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

var errSlowConsumer = fmt.Errorf("%w: more events waited for the consumer than the client's limits allow, and ephemeral ones are lost", moot.ErrTooLarge)

// An Inbox holds live events until the consumer takes them, so that a slow
// consumer never stops a connection's reader.
type Inbox struct {
	Ready chan struct{} // has a value when there may be something to take
	room  Budget

	mu     sync.Mutex
	left   Budget
	events []*nostr.Event
	errs   []error
	lost   bool
}

// NewInbox returns an inbox with so much room.
func NewInbox(room Budget) *Inbox {
	return &Inbox{Ready: make(chan struct{}, 1), room: room, left: room}
}

// Put reports whether there was room.
func (b *Inbox) Put(ev *nostr.Event) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	defer Signal(b.Ready)
	if b.left.Spend(ev) != nil && len(b.events) > 0 {
		b.lost = b.lost || nostr.IsEphemeralKind(ev.Kind)
		return false
	}
	b.events = append(b.events, ev)
	return true
}

// PutError keeps an error, unless one is waiting.
func (b *Inbox) PutError(err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	defer Signal(b.Ready)
	if len(b.errs) == 0 {
		b.errs = append(b.errs, err)
	}
}

// Take empties the inbox.
func (b *Inbox) Take() ([]*nostr.Event, []error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	events, errs := b.events, b.errs
	if b.lost {
		errs = append(errs, errSlowConsumer)
	}
	b.events, b.errs, b.lost, b.left = nil, nil, false, b.room
	return events, errs
}
