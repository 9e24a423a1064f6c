package live

import (
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/sync/wait"
	"github.com/nostrmoot/moot/internal/wire"
)

const (
	longestDelay = 3 * time.Second
	mostDelayed  = 2000
)

// delayed is the live events that wait for one complete answer to be made.
//
// An event by a new author makes the loader ask for more. Under a steady stream of
// those the relays would never be caught up with, and one sender could silence a bot.
type delayed struct {
	arrivals []*nostr.Event
	since    time.Time // of the first
	sawLive  bool      // since the last load
	growths  int       // of the needs after live events, since the last settled answer
}

func (d *delayed) isOn() bool { return d.growths >= 2 }

// delay reports whether it has put a live event aside. A deletion never waits.
func (r *replica) delay(ev *nostr.Event) bool {
	d := &r.delayed
	if !d.isOn() || wire.IsDeletion(ev) || len(d.arrivals) >= mostDelayed {
		d.sawLive = true
		return false
	}
	if d.arrivals == nil {
		d.since = time.Now()
		wait.Signal(r.wake)
	}
	d.arrivals, r.delayedAt = append(d.arrivals, ev), time.Now()
	return true
}

// release adds the delayed events after a settled answer, or when they have waited
// too long. It returns until when they may still wait.
func (r *replica) release(settled bool) time.Time {
	d, never := r.delayed, time.Now().Add(refresh)
	if !settled && d.arrivals == nil {
		return never
	} else if end := d.since.Add(longestDelay); !settled && time.Now().Before(end) {
		return end
	}
	if r.delayed = (delayed{}); d.arrivals != nil {
		r.delayed.sawLive = true
		if settled {
			r.delayed.growths = 1 // the stream goes on
		}
		r.add(d.arrivals, true)
		wait.Signal(r.wake)
	}
	return never
}
