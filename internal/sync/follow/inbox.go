package follow

import (
	"fmt"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/wait"
)

var errSlowConsumer = fmt.Errorf("%w: more events waited for the consumer than the client's limits allow, and ephemeral ones are lost", moot.ErrTooLarge)

// An inbox holds live events until the sink takes them, so that a slow one never
// stops a connection's reader.
type inbox struct {
	ready chan struct{}
	room  page.Budget

	mu     sync.Mutex
	left   page.Budget
	events []*nostr.Event
	lost   error
}

func newInbox(room page.Budget) *inbox {
	return &inbox{ready: make(chan struct{}, 1), room: room, left: room}
}

// put reports whether there was room.
func (b *inbox) put(ev *nostr.Event) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	defer wait.Signal(b.ready)
	if b.left.Spend(ev) != nil && len(b.events) > 0 {
		if nostr.IsEphemeralKind(ev.Kind) {
			b.lost = errSlowConsumer
		}
		return false
	}
	b.events = append(b.events, ev)
	return true
}

func (b *inbox) take() (events []*nostr.Event, lost error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	events, lost = b.events, b.lost
	b.events, b.lost, b.left = nil, nil, b.room
	return events, lost
}
