package page

import (
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/below/option"
)

// A Collector gathers the events of several sources, each once, so that each is
// verified once. It is safe for concurrent use.
type Collector struct {
	Verdicts *option.Verdicts

	mu     sync.Mutex
	seen   Set
	unread []*nostr.Event
}

// Add takes a page. It returns the first copy that came of each event, and how many are new.
func (c *Collector) Add(events []*nostr.Event) (firsts []*nostr.Event, fresh int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, ev := range events {
		if ev == nil {
			continue
		}
		first, isNew := c.seen.First(ev)
		if firsts = append(firsts, first); isNew {
			c.unread = append(c.unread, ev)
			fresh++
		}
	}
	return firsts, fresh
}

// Drain returns the events that are new since its last call.
func (c *Collector) Drain() []*nostr.Event {
	c.mu.Lock()
	defer c.mu.Unlock()
	unread := c.unread
	c.unread = nil
	return unread
}

// Valid returns the events whose ids and signatures are valid.
func (c *Collector) Valid(events []*nostr.Event) (valid []*nostr.Event) {
	for i, err := range c.Verdicts.Verify(events, moot.VerifyAll) {
		if err == nil {
			valid = append(valid, events[i])
		}
	}
	return valid
}
