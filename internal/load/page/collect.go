package page

import (
	"context"
	"slices"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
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

// Newest returns the valid events that the sessions have for a filter, each once,
// newest first, and no more than its limit.
func Newest(ctx context.Context, f nostr.Filter, sessions ...*Session) ([]*nostr.Event, []moot.Gap) {
	found := &Collector{Verdicts: &option.Verdicts{}}
	request := Request{Filters: nostr.Filters{f}, Keep: func(events []*nostr.Event) int {
		firsts, _ := found.Add(events)
		if f.Limit == 0 {
			return len(firsts) // they are verified at the end, as one batch
		}
		return len(found.Valid(firsts))
	}}
	gaps := make([][]moot.Gap, len(sessions))
	Each(sessions, len(sessions), func(s *Session) { gaps[slices.Index(sessions, s)] = s.Fetch(ctx, request) })
	events := slices.SortedFunc(slices.Values(found.Valid(found.Drain())), wire.TotalOrder)
	events = slices.CompactFunc(events, func(a, b *nostr.Event) bool { return a.ID == b.ID })
	if f.Limit > 0 {
		events = events[:min(len(events), f.Limit)]
	}
	return events, slices.Concat(gaps...)
}
