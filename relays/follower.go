package relays

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/match"
	"github.com/nostrmoot/moot/internal/below/option"
)

var errAllRefused = errors.New("every filter is refused")

// A follower keeps one subscription alive on one relay. It subscribes to new
// events first and then pages through the stored ones, so that none falls between.
type follower struct {
	relay   *relay
	filters nostr.Filters // as given: a since added here would hide live events too
	history nostr.Filters // for each of those, the stored events to page through
	out     chan<- report
	inbox   *page.Inbox

	flushing sync.Mutex
}

// A report is what a follower tells its subscription.
type report struct {
	relay    *relay
	events   []*nostr.Event // they match, but are not verified
	verified bool
	err      error
	// settled is set when the relay has sent all that it can for now. missing is what it has not.
	settled bool
	missing []moot.Gap
}

func (f *follower) send(ctx context.Context, r report) {
	if r.relay = f.relay; ctx.Err() == nil {
		select {
		case f.out <- r:
		case <-ctx.Done():
		}
	}
}

func (f *follower) run(ctx context.Context) {
	started := nostr.Now()
	page.Reconnect(ctx, func() bool {
		err := f.follow(ctx)
		if !errors.Is(err, errAllRefused) && !errors.Is(err, errResubscribe) {
			f.send(ctx, report{err: err, settled: true, missing: []moot.Gap{{Relay: f.relay.url, Filter: f.filters[0], Err: err}}})
		}
		f.resumeFrom(started)
		return !errors.Is(err, errAllRefused)
	})
}

// resumeFrom gives a history to the filters that asked for no stored events,
// since after a break some of what is stored is new.
func (f *follower) resumeFrom(started nostr.Timestamp) {
	for i := range f.history {
		filter := &f.history[i]
		if !filter.LimitZero {
			continue
		}
		filter.Limit, filter.LimitZero = 0, false
		if filter.Since == nil || *filter.Since < started {
			filter.Since = &started
		}
	}
}

// follow follows the relay until something goes wrong.
func (f *follower) follow(ctx context.Context) error {
	// Reports use ctx and not link, so that a lost connection loses none.
	link, drop := context.WithCancelCause(ctx)
	var catching sync.WaitGroup
	catching.Go(func() {
		if err := f.catchUp(ctx, link, drop); err != nil {
			drop(err)
		}
	})
	for {
		select {
		case <-f.inbox.Ready:
			f.flush(ctx)
		case <-link.Done():
			catching.Wait()
			f.flush(ctx)
			return context.Cause(link)
		}
	}
}

func (f *follower) flush(ctx context.Context) {
	f.flushing.Lock()
	defer f.flushing.Unlock()
	events, errs := f.inbox.Take()
	for _, err := range errs {
		f.send(ctx, report{err: err})
	}
	if len(events) > 0 {
		f.send(ctx, report{events: events})
	}
}

// A task is what is still to be asked for one filter.
type task struct {
	index       int
	unheard     nostr.Filters // to subscribe to
	unread      nostr.Filters // to page through
	gaps, final []moot.Gap    // of the last try, and those that no try can close
	listening   bool
}

// catchUp subscribes and fetches the stored events, and goes on trying what was
// refused. It returns an error if the relay is down.
func (f *follower) catchUp(ctx, link context.Context, drop context.CancelCauseFunc) error {
	tasks := make([]*task, len(f.filters))
	for i, filter := range f.filters {
		tasks[i] = &task{index: i, unheard: nostr.Filters{filter}}
	}
	var pause page.Backoff
	for tries, reported := 1, map[string]bool{}; ; tries++ {
		session := f.relay.pager.Start()
		page.Each(tasks, usualQueries, func(t *task) { f.advance(ctx, link, drop, session, t) })
		if err := cmp.Or(context.Cause(link), session.Down()); err != nil {
			return err
		}
		var missing []moot.Gap
		var unfinished, listening bool
		for _, t := range tasks {
			missing = slices.Concat(missing, t.final, t.gaps)
			unfinished = unfinished || len(t.gaps) > 0
			listening = listening || t.listening
		}
		for _, gap := range missing {
			if text := gap.Err.Error(); !reported[text] && len(reported) < 100 {
				reported[text] = true
				f.send(ctx, report{err: &moot.IncompleteError{Gaps: []moot.Gap{{Filter: gap.Filter, Err: gap.Err}}}})
			}
		}
		// A page that was refused once is soon tried again, so that is not yet the last word.
		if !unfinished || tries > 3 {
			f.flush(ctx)
			f.send(ctx, report{settled: true, missing: missing})
		}
		switch {
		case !unfinished && !listening:
			return errAllRefused
		case !unfinished:
			return nil
		}
		if err := page.Sleep(link, pause.Next(time.Minute)); err != nil {
			return err
		}
	}
}

func (f *follower) advance(ctx, link context.Context, drop context.CancelCauseFunc, session *page.Session, t *task) {
	t.gaps = nil
	unheard := t.unheard
	t.unheard = nil
	var opened atomic.Bool
	l := f.listener(f.filters[t.index], drop, &opened)
	for _, filter := range unheard {
		t.unheard = append(t.unheard, t.note(f.relay.Listen(link, session, filter, l))...)
	}
	if opened.Load() {
		t.listening, t.unread = true, nostr.Filters{f.history[t.index]}
	}
	unread := t.unread
	t.unread = nil
	for _, filter := range unread {
		if filter.Limit > 0 {
			t.unread = append(t.unread, f.readNewest(ctx, link, session, t)...)
			continue
		}
		gaps := session.Fetch(link, page.Request{Filters: nostr.Filters{filter}, Keep: func(events []*nostr.Event) int {
			f.send(ctx, report{events: events})
			return len(events)
		}})
		t.unread = append(t.unread, t.note(gaps)...)
	}
}

// note records gaps, and returns the filters of those that another try could close.
func (t *task) note(gaps []moot.Gap) (again nostr.Filters) {
	for _, gap := range gaps {
		refusal, refused := errors.AsType[*RefusedError](gap.Err)
		if errors.Is(gap.Err, moot.ErrCrowded) || errors.Is(gap.Err, ErrLoginRequired) ||
			refused && refusal.hasPrefix("restricted", "blocked", "invalid", "unsupported") {
			t.final = append(t.final, gap)
		} else {
			t.gaps = append(t.gaps, gap)
			again = append(again, gap.Filter)
		}
	}
	return again
}

// readNewest fetches the stored events of a filter with a limit. Then it turns the
// limit into a since, so that after a break it hides nothing newer than what it let through.
func (f *follower) readNewest(ctx, link context.Context, session *page.Session, t *task) (again nostr.Filters) {
	filter := &f.history[t.index]
	found := &page.Collector{Verdicts: &option.Verdicts{}}
	gaps := session.Fetch(link, page.Request{Filters: nostr.Filters{*filter}, Keep: func(events []*nostr.Event) int {
		firsts, _ := found.Add(events)
		return len(found.Valid(firsts))
	}})
	events := newest(found.Valid(found.Drain()), filter.Limit)
	f.send(ctx, report{events: events, verified: true})
	if t.note(gaps) != nil {
		return nostr.Filters{*filter}
	}
	if len(events) == filter.Limit {
		filter.Since = new(events[len(events)-1].CreatedAt)
	}
	filter.Limit = 0
	return nil
}

func (f *follower) listener(filter nostr.Filter, drop context.CancelCauseFunc, opened *atomic.Bool) page.Listener {
	matches := match.Filter(filter)
	event := func(ev *nostr.Event) {
		if matches(ev) && !f.inbox.Put(ev) {
			drop(errResubscribe) // what did not fit is fetched again
		}
	}
	return page.Listener{
		Opened: func() { opened.Store(true) },
		Stored: func(events []*nostr.Event) {
			// Some relays take a limit of zero for none, and would overshoot the filter's own.
			if filter.Limit == 0 {
				for _, ev := range events {
					event(ev)
				}
			}
		},
		Event: event, Delayed: f.inbox.PutError, Ended: drop,
	}
}
