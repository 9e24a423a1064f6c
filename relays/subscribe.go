package relays

import (
	"context"
	"iter"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/wire"
)

// Subscribe yields the stored events that match any of the filters and new ones
// as they come, verified, in no set order. Each comes once, unless more events
// than [WithLimits] allows have come in between. It runs until the loop is left,
// ctx ends, the client is closed, or every relay has refused for good.
//
// If a filter is malformed, or every filter has an empty list, or there is none,
// it yields moot.ErrInvalid and ends. Any other error is a [*RelayError] about
// one relay, and the rest go on. A relay that breaks off or falls silent is
// dialled again, and a refused page asked for again, more slowly each time.
//
// After a break it pages through each filter again, and so finds what was stored
// meanwhile, even if backdated. Set Since to keep that cheap. A filter that
// reached its Limit is paged only back to the date of the oldest event within that
// limit, and one with LimitZero to moot.MaxClockSkew before the subscription began: an
// earlier-dated event stored during the break may be missed. No limit holds back a live event,
// whatever its date.
func (c *Client) Subscribe(ctx context.Context, filters nostr.Filters) iter.Seq2[*nostr.Event, error] {
	updates := c.Follow(ctx, filters)
	return func(yield func(*nostr.Event, error) bool) {
		for u := range updates {
			if !u.CaughtUp && !yield(u.Event, u.Err) {
				return
			}
		}
	}
}

// An Update is an event, an error, or the news that a subscription has caught up.
type Update struct {
	Event *nostr.Event
	// CaughtUp says that every relay has sent its stored events or has failed. It
	// comes after those events, and again whenever a relay fails or recovers.
	CaughtUp bool
	// Err is what [Client.Subscribe] would yield. Beside CaughtUp it is nil, or a
	// *moot.IncompleteError with what is still missing.
	Err error
}

// Follow is [Client.Subscribe] that also tells when it has caught up.
func (c *Client) Follow(ctx context.Context, filters nostr.Filters) iter.Seq[Update] {
	filters = slices.DeleteFunc(slices.Clone(filters), match.Nothing)
	return func(yield func(Update) bool) {
		if err := c.checkFilters(filters); err != nil {
			yield(Update{Err: err})
			return
		}
		ctx, release := c.bind(ctx)
		reports := make(chan report) // unbuffered: a slow consumer slows the paging
		go func() {
			c.each(func(_ int, r *relay) { r.report(ctx, filters, reports) })
			close(reports)
		}()
		defer func() {
			release()
			for range reports { // until every follower has stopped
			}
		}()
		s := &subscription{relays: c.relays, seen: seen{size: c.cfg.budget.Events}, missing: map[*relay][]moot.Gap{}}
		for r := range reports {
			for _, u := range s.updates(r) {
				if ctx.Err() != nil || !yield(u) {
					return
				}
			}
		}
	}
}

func (c *Client) checkFilters(filters nostr.Filters) error {
	if c.relays == nil {
		return errNoRelays
	}
	if len(filters) == 0 {
		return wire.Invalid("filters", "", "must include one that can match: an empty list matches nothing")
	}
	for _, f := range filters {
		if err := page.CheckFilter(f); err != nil {
			return err
		}
	}
	return nil
}

// A subscription merges the followers' reports.
type subscription struct {
	relays  []*relay
	seen    seen
	missing map[*relay][]moot.Gap // by each relay that has settled
}

func (s *subscription) updates(r report) (updates []Update) {
	events := slices.DeleteFunc(r.events, func(ev *nostr.Event) bool { return s.seen.has(ev.ID) })
	errs := moot.VerifyAll(events)
	for i, ev := range events {
		// Only a valid event's id is marked as seen, or a forged copy would hide it.
		if errs[i] == nil && s.seen.add(ev.ID) {
			updates = append(updates, Update{Event: wire.Clone(ev)}) // views may have the same event
		}
	}
	if r.err != nil {
		updates = append(updates, Update{Err: &RelayError{r.relay.url, r.err}})
	}
	if !r.settled {
		return updates
	}
	before, known := s.missing[r.relay]
	s.missing[r.relay] = r.missing
	if len(s.missing) < len(s.relays) || known && len(before) > 0 && len(r.missing) > 0 {
		return updates
	}
	var gaps []moot.Gap
	for _, each := range s.relays {
		gaps = append(gaps, s.missing[each]...)
	}
	if len(gaps) > 0 {
		return append(updates, Update{CaughtUp: true, Err: &moot.IncompleteError{Gaps: gaps}})
	}
	return append(updates, Update{CaughtUp: true})
}

// seen remembers at least the latest size ids, and at most twice as many.
type seen struct {
	size        int
	recent, old map[string]bool
}

func (s *seen) has(id string) bool { return s.recent[id] || s.old[id] }

// add reports whether id is new.
func (s *seen) add(id string) bool {
	if s.has(id) {
		return false
	}
	if s.recent == nil || len(s.recent) >= s.size {
		s.recent, s.old = map[string]bool{}, s.recent
	}
	s.recent[id] = true
	return true
}
