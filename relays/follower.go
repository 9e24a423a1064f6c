package relays

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/wire"
)

const (
	firstPause   = 100 * time.Millisecond
	longestPause = time.Minute
)

// A follower keeps one subscription alive on one relay.
type follower struct {
	*subscription
	relay   *relay
	filters nostr.Filters // as given: a since added here would hide live events too
	backlog nostr.Filters // for each of those, the stored events to page through
}

func newFollower(s *subscription, r *relay, filters nostr.Filters) *follower {
	return &follower{subscription: s, relay: r, filters: filters, backlog: slices.Clone(filters)}
}

func (f *follower) run(ctx context.Context) {
	started := nostr.Now()
	for pause := firstPause; ctx.Err() == nil; pause = min(2*pause, longestPause) {
		began := time.Now()
		err := f.connect(ctx)
		f.report(ctx, err)
		if refusal, ok := errors.AsType[*RefusedError](err); ok && refusal.hasPrefix("auth-required", "restricted", "blocked", "invalid", "unsupported") {
			return
		}
		f.resumeFrom(started)
		if time.Since(began) > longestPause {
			pause = firstPause
		}
		select {
		case <-time.After(pause/2 + rand.N(pause/2)):
		case <-ctx.Done():
		}
	}
}

// resumeFrom gives a backlog to the filters that asked for no stored events,
// since after a break some of what is stored is new.
func (f *follower) resumeFrom(started nostr.Timestamp) {
	for i := range f.backlog {
		filter := &f.backlog[i]
		if !filter.LimitZero {
			continue
		}
		filter.Limit, filter.LimitZero = 0, false
		if filter.Since == nil || *filter.Since < started {
			filter.Since = &started
		}
	}
}

func (f *follower) report(ctx context.Context, err error) {
	f.send(ctx, update{err: &RelayError{f.relay.url, err}})
}

// connect follows the relay until something goes wrong.
func (f *follower) connect(ctx context.Context) error {
	dialing, cancel := context.WithTimeoutCause(ctx, f.relay.cfg.timeout, ErrTimeout)
	defer cancel()
	c, err := dial(dialing, f.relay.url)
	if err != nil {
		return explain(dialing, c, err)
	}
	defer c.close()

	// Deliveries use ctx and not link, so that a dropped link loses none.
	link, drop := context.WithCancelCause(ctx)
	var helpers sync.WaitGroup
	defer helpers.Wait()
	defer drop(nil)
	helpers.Go(func() { drop(f.keepAlive(link, c)) })
	return explain(link, c, c.withLogin(link, f.relay.cfg, func() error { return f.listen(ctx, link, c, drop, &helpers) }))
}

// keepAlive notices a connection that has died without a word.
func (f *follower) keepAlive(ctx context.Context, c *conn) error {
	for ticks := time.Tick(2 * f.relay.cfg.timeout); ; {
		select {
		case <-ctx.Done():
			return nil
		case <-ticks:
			waiting, cancel := context.WithTimeout(ctx, f.relay.cfg.timeout)
			err := c.ws.Ping(waiting)
			if cancel(); err != nil {
				return ErrTimeout
			}
		}
	}
}

func (f *follower) listen(ctx, link context.Context, c *conn, drop context.CancelCauseFunc, helpers *sync.WaitGroup) error {
	var parts nostr.Filters
	for _, filter := range f.filters {
		parts = append(parts, page.Split(filter)...)
	}
	id, err := c.request(link, parts...)
	if err != nil {
		return err
	}
	// Until EOSE a relay owes us a frame, even if it still answers pings.
	silence := time.AfterFunc(f.relay.cfg.timeout, func() { drop(ErrTimeout) })
	defer silence.Stop()

	stored, live := 0, false
	for {
		frame, err := c.next(link)
		if err != nil {
			return err // even a garbled frame: reconnecting fetches what it held
		}
		if frame.id != id {
			continue
		}
		switch {
		case frame.label == "EVENT":
			stored++
			silence.Stop() // a slow consumer is not the relay's fault
			f.offer(ctx, frame.event)
			if !live {
				silence.Reset(f.relay.cfg.timeout)
			}
		case frame.label == "CLOSED" && live:
			// Not a refusal: a new connection will be told again if it is one.
			return errors.New("ended the subscription: " + wire.Quote(frame.message))
		case frame.label == "CLOSED":
			return &RefusedError{frame.message}
		case frame.label == "EOSE" && !live:
			silence.Stop()
			live = true
			capped := stored > 1
			helpers.Go(func() {
				if err := f.catchUp(ctx, link, capped); err != nil {
					drop(err)
				}
			})
		}
	}
}

// catchUp pages through what the relay's cap may have kept back. Then it turns
// each limit of the backlog into a since, so that after a break the limit hides
// nothing newer than what it let through.
func (f *follower) catchUp(ctx, link context.Context, capped bool) error {
	for i, filter := range f.backlog {
		if filter.LimitZero {
			continue
		}
		var events []*nostr.Event
		var gaps []moot.Gap
		if asked := f.filters[i]; capped || asked.Limit == 1 || asked.LimitZero {
			events, gaps = f.relay.query(link, filter)
		}
		slices.SortFunc(events, wire.NewestFirst)
		full := filter.Limit > 0 && len(events) >= filter.Limit
		if full {
			events = events[:filter.Limit]
		}
		for _, ev := range events {
			f.deliver(ctx, ev)
		}
		for _, gap := range gaps {
			if _, broken := errors.AsType[linkError](gap.Err); broken || errors.Is(gap.Err, ErrTimeout) || link.Err() != nil {
				return gap.Err
			}
			f.report(ctx, &moot.IncompleteError{Gaps: []moot.Gap{{Filter: gap.Filter, Err: gap.Err}}})
		}
		if full {
			filter.Since = new(events[len(events)-1].CreatedAt)
		}
		filter.Limit = 0
		f.backlog[i] = filter
	}
	return nil
}
