package live

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/match"
)

// mostAdditions is how many small subscriptions are added before all are made anew as few.
const mostAdditions = 8

var errFlooded = errors.New("events came faster than the view could take them")

// subscriptions are a follower's subscriptions on one connection to its relay.
type subscriptions struct {
	relay  page.Relay
	inbox  *page.Inbox
	drop   context.CancelCauseFunc // ends them all
	slowed func(error)             // told of a rate limit

	ctx       context.Context // which closes them
	close     context.CancelFunc
	covered   match.Coverage
	additions int
	refused   nostr.Filters
}

// update subscribes to whatever the needs add. It reports whether something that
// was refused is now accepted, since events may have been missed meanwhile.
func (s *subscriptions) update(ctx context.Context, session *page.Session, needs []need, anew bool) (gaps []moot.Gap, reopened bool) {
	filters := liveFilters(needs)
	var missing nostr.Filters
	for _, f := range filters {
		if rest, ok := s.covered.Missing(f); ok {
			missing = append(missing, rest)
		}
	}
	retries := slices.DeleteFunc(s.refused, func(f nostr.Filter) bool { return !overlaps(f, filters) })
	if s.additions += len(missing); s.ctx == nil || s.additions > mostAdditions || anew && s.additions > 0 {
		if s.close != nil {
			defer s.close() // once the new ones are open
		}
		s.ctx, s.close = context.WithCancel(ctx)
		s.covered, s.additions = match.Coverage{}, 0
		gaps, _ = s.listen(session, filters)
		reopened = len(gaps) < len(retries)
	} else {
		gaps, reopened = s.listen(session, retries)
		more, _ := s.listen(session, missing)
		gaps = append(gaps, more...)
	}
	for _, f := range missing {
		s.covered.Add(f)
	}
	if s.additions == 0 {
		for _, f := range filters {
			s.covered.Add(f)
		}
	}
	s.refused = nil
	for _, gap := range gaps {
		gap.Filter.LimitZero = false
		s.refused = append(s.refused, gap.Filter)
	}
	return gaps, reopened
}

func (s *subscriptions) listen(session *page.Session, filters nostr.Filters) (gaps []moot.Gap, opened bool) {
	var accepted atomic.Bool
	var mu sync.Mutex
	ctx := s.ctx
	page.Each(filters, s.relay.Pager().Workers, func(f nostr.Filter) {
		matches := match.Filter(f)
		event := func(ev *nostr.Event) {
			if matches(ev) && !s.inbox.Put(ev) {
				s.drop(errFlooded)
			}
		}
		refused := s.relay.Listen(ctx, session, f, page.Listener{
			Opened: func() { accepted.Store(true) },
			Stored: func(events []*nostr.Event) {
				for _, ev := range events {
					event(ev)
				}
			},
			Event: event, Delayed: s.slowed,
			Ended: func(err error) {
				if ctx.Err() == nil {
					s.drop(err)
				}
			},
		})
		mu.Lock()
		defer mu.Unlock()
		gaps = append(gaps, refused...)
	})
	return gaps, accepted.Load()
}
