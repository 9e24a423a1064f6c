package relays

import (
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/below/match"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// Subscribe yields the stored events that match any of the filters and then new
// ones as they come, verified, in no set order. Each comes once, unless more
// events than [WithLimits] allows have come in between. It runs until the loop is
// left, ctx ends, the client is closed, or every relay has refused for good.
//
// If a filter is malformed, or every filter has an empty list, or there is none,
// it yields moot.ErrInvalid and ends. Any other error is a [*RelayError] about
// one relay, and the rest go on. A relay that breaks off, or falls silent for the
// timeout before its stored events end, is dialled again, more slowly each time.
//
// After a break it pages through each filter again, and so finds what was stored
// meanwhile, even if backdated. Set Since to keep that cheap. A filter that
// reached its Limit is paged only back to the date of the oldest event within that
// limit, and one with LimitZero to when the subscription began: an earlier-dated
// event stored during the break may be missed. No limit holds back a live event,
// whatever its date.
func (c *Client) Subscribe(ctx context.Context, filters nostr.Filters) iter.Seq2[*nostr.Event, error] {
	filters = slices.DeleteFunc(slices.Clone(filters), match.Nothing)
	return func(yield func(*nostr.Event, error) bool) {
		s := &subscription{updates: make(chan update), seen: seen{size: c.budget.Events}}
		for _, f := range filters {
			if err := checkFilter(f); err != nil {
				yield(nil, err)
				return
			}
			s.matchers = append(s.matchers, match.Filter(f))
		}
		if len(filters) == 0 {
			yield(nil, wire.Invalid("filters", "", "must include one that can match: an empty list matches nothing"))
			return
		}
		ctx, release := c.bind(ctx)
		go func() {
			c.each(func(_ int, r *relay) { newFollower(s, r, filters).run(ctx) })
			close(s.updates)
		}()
		defer func() {
			release()
			for range s.updates { // until every follower has stopped
			}
		}()
		for u := range s.updates {
			if !yield(u.event, u.err) {
				return
			}
		}
	}
}

// A subscription merges what the relays send.
type subscription struct {
	matchers []func(*nostr.Event) bool
	updates  chan update // unbuffered: a slow consumer slows the relays
	seen     seen
}

type update struct {
	event *nostr.Event
	err   error
}

// offer passes on an unchecked event if it is wanted, new and genuine.
func (s *subscription) offer(ctx context.Context, ev *nostr.Event) {
	wanted := slices.ContainsFunc(s.matchers, func(matches func(*nostr.Event) bool) bool { return matches(ev) })
	if wanted && !s.seen.has(ev.ID) && moot.Verify(ev) == nil {
		s.deliver(ctx, ev)
	}
}

// deliver passes on a genuine event. Only now is its id marked as seen, or a
// forged copy would hide it.
func (s *subscription) deliver(ctx context.Context, ev *nostr.Event) {
	if s.seen.add(ev.ID) {
		s.send(ctx, update{event: ev})
	}
}

func (s *subscription) send(ctx context.Context, u update) {
	if ctx.Err() == nil {
		select {
		case s.updates <- u:
		case <-ctx.Done():
		}
	}
}

// seen remembers at least the latest size ids, and at most twice as many.
type seen struct {
	mu          sync.Mutex
	size        int
	recent, old map[string]bool
}

func (s *seen) has(id string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.recent[id] || s.old[id]
}

// add reports whether id is new.
func (s *seen) add(id string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.recent[id] || s.old[id] {
		return false
	}
	if s.recent == nil || len(s.recent) >= s.size {
		s.recent, s.old = map[string]bool{}, s.recent
	}
	s.recent[id] = true
	return true
}
