package relays

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// overrun is how far past a page's limit a relay may go before it counts as endless.
const overrun = 10_000

// QuerySync returns the genuine events that match the filter on any relay, each
// once, newest first. It pages each relay until that has no more, or until it
// has the filter's Limit. A filter with an empty list matches nothing and is not sent.
//
// If any relay did not answer in full, the events come with a
// *moot.IncompleteError that has a gap for it. One that timed out is not asked
// again for as long as the timeout, so that it delays a load only once.
func (c *Client) QuerySync(ctx context.Context, filter nostr.Filter) ([]*nostr.Event, error) {
	if err := checkFilter(filter); err != nil {
		return nil, err
	}
	ctx, release := c.bind(ctx)
	defer release()
	answers, gaps := make([][]*nostr.Event, len(c.relays)), make([][]moot.Gap, len(c.relays))
	c.each(func(i int, r *relay) { answers[i], gaps[i] = r.query(ctx, filter) })

	events := slices.Concat(answers...)
	slices.SortFunc(events, wire.TotalOrder)
	events = slices.CompactFunc(events, func(a, b *nostr.Event) bool { return a.ID == b.ID })
	if filter.Limit > 0 {
		events = events[:min(len(events), filter.Limit)]
	}
	if all := slices.Concat(gaps...); len(all) > 0 {
		return events, &moot.IncompleteError{Gaps: all}
	}
	return events, nil
}

// checkFilter refuses what relays would misread as asking for everything.
func checkFilter(f nostr.Filter) error {
	if f.Limit < 0 {
		return wire.Invalid("limit", strconv.Itoa(f.Limit), "must not be negative")
	}
	for name := range f.Tags {
		if len(name) != 1 || name[0]|0x20 < 'a' || name[0]|0x20 > 'z' {
			return wire.Invalid("filter tag", name, "must be one letter, without the #")
		}
	}
	return nil
}

func (r *relay) query(ctx context.Context, filter nostr.Filter) ([]*nostr.Event, []moot.Gap) {
	r.mu.Lock()
	pager := page.Pager{Query: r.page, Keep: genuine, Proven: r.proven, Budget: r.cfg.budget}
	resting := time.Now().Before(r.restUntil)
	r.mu.Unlock()
	if resting {
		return nil, []moot.Gap{{Relay: r.url, Filter: filter, Err: fmt.Errorf("%w a moment ago", ErrTimeout)}}
	}

	events, gaps := pager.All(ctx, filter)

	r.mu.Lock()
	defer r.mu.Unlock()
	r.proven = max(r.proven, pager.Proven)
	for i := range gaps {
		if gaps[i].Relay = r.url; errors.Is(gaps[i].Err, ErrTimeout) {
			r.restUntil = time.Now().Add(r.cfg.timeout)
		}
	}
	return events, gaps
}

func genuine(events []*nostr.Event) []*nostr.Event {
	kept := events[:0]
	for i, err := range moot.VerifyAll(events) {
		if err == nil {
			kept = append(kept, events[i])
		}
	}
	return kept
}

func (r *relay) page(ctx context.Context, filter nostr.Filter) (events []*nostr.Event, err error) {
	budget := r.cfg.budget
	budget.Events = min(budget.Events, filter.Limit+overrun)
	err = r.use(ctx, func(ctx context.Context, c *conn) error {
		got, err := c.fetch(ctx, filter, budget)
		if err == nil || len(got) > len(events) { // a second try may get less far
			events = got
		}
		return err
	})
	return events, err
}

// fetch sends one request. Only EOSE makes its answer whole. What is no event
// stays in it as nil, since it took up a place in the relay's page.
func (c *conn) fetch(ctx context.Context, filter nostr.Filter, budget page.Budget) (events []*nostr.Event, err error) {
	id, err := c.request(ctx, filter)
	if err != nil {
		return nil, err
	}
	var garbled error
	for {
		switch f, err := c.next(ctx); {
		case errors.Is(err, errGarbled):
			garbled = err // it may have been one of our events
		case err != nil:
			return events, err
		case f.id != id:
		case f.label == "EVENT":
			if err := budget.Spend(f.event); err != nil {
				return events, err
			}
			events = append(events, f.event)
		case f.label == "CLOSED":
			return events, &RefusedError{f.message}
		case f.label == "EOSE":
			_ = c.send(ctx, nostr.CloseEnvelope(id)) // the answer is whole all the same
			return events, garbled
		}
	}
}
