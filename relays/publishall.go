package relays

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/load/query"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/sync/wait"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Report is what [Client.PublishAll] achieved on one relay.
type Report struct {
	Relay string
	Had   int    // events that it had before
	Took  int    // those that it has accepted now
	Lacks []Lack // the rest, in the order given
}

// A Lack is an event that a relay does not have, as far as is known, and why.
type Lack struct {
	Event *nostr.Event
	Verdict
}

var errNotKept = errors.New("accepted the event, but does not return it")

// PublishAll brings every relay to hold the events, and returns a report for each, in
// the order of the URLs. It returns an error if some event has reached none. Give it a
// live view's Events to move or restore a community.
//
// It sends only what a relay lacks, so it is safe to run again. It keeps the order given,
// though posts of one kind may overtake each other. It waits out rate limits and short
// outages, sends again what was refused before a later event was accepted, and at the end
// asks for what was accepted. No relay waits for another.
//
// With moot.OnProgress it reports how many events all the relays together have dealt
// with, and how many are pending.
func (c *Client) PublishAll(ctx context.Context, events []*nostr.Event, opts ...moot.Option) ([]Report, error) {
	if c.relays == nil {
		return nil, errNoRelays
	}
	ctx, release := c.bind(ctx)
	defer release()
	events, invalid := distinct(events)
	progress := &progress{report: option.Apply(opts).Progress, left: len(c.relays) * len(events), changed: make(chan struct{}, 1)}
	reports, finished := make([]Report, len(c.relays)), make(chan struct{})
	go func() {
		defer close(finished)
		c.each(func(i int, r *relay) {
			t := &transfer{relay: r, progress: progress, had: map[string]bool{}, verdicts: map[string]Verdict{}}
			reports[i] = t.run(ctx, events)
		})
	}()
	progress.tellUntil(finished)

	lacking, lost := map[*nostr.Event][]error{}, slices.Clone(invalid)
	for i, report := range reports {
		for _, lack := range report.Lacks {
			if lacking[lack.Event] = append(lacking[lack.Event], &RelayError{lack.Relay, lack.Err}); len(lacking[lack.Event]) == len(reports) {
				lost = append(lost, Lack{lack.Event, Verdict{Err: errors.Join(lacking[lack.Event]...)}})
			}
		}
		for _, lack := range invalid {
			lack.Relay = report.Relay
			reports[i].Lacks = append(reports[i].Lacks, lack)
		}
	}
	if len(lost) == 0 {
		return reports, nil
	}
	err := fmt.Errorf("%d of %d events reached no relay; the first: %w", len(lost), len(events)+len(invalid), lost[0].Err)
	if cause := context.Cause(ctx); cause != nil && !errors.Is(err, cause) {
		err = errors.Join(err, cause)
	}
	return reports, err
}

// distinct returns each valid event once. It passes over nil.
func distinct(events []*nostr.Event) (valid []*nostr.Event, invalid []Lack) {
	seen := map[string]bool{}
	for i, err := range moot.VerifyAll(events) {
		switch ev := events[i]; {
		case ev == nil:
		case err != nil:
			invalid = append(invalid, Lack{ev, Verdict{Outcome: Unreached, Err: fmt.Errorf("not published: %w", err)}})
		case !seen[ev.ID]:
			seen[ev.ID] = true
			valid = append(valid, ev)
		}
	}
	return valid, invalid
}

type progress struct {
	report  func(events, pending int)
	changed chan struct{}

	mu         sync.Mutex
	done, left int
}

func (p *progress) add(n int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done, p.left = p.done+n, p.left-n
	wait.Signal(p.changed)
}

// tellUntil reports from the caller's goroutine, so that a slow report holds up no relay.
func (p *progress) tellUntil(finished <-chan struct{}) {
	for last := false; !last; {
		select {
		case <-p.changed:
		case <-finished:
			last = true
		}
		p.mu.Lock()
		done, left := p.done, p.left
		p.mu.Unlock()
		if p.report != nil && (last || left > 0) {
			p.report(done, left)
		}
	}
}

// batch is how many events a relay is asked about at a time.
const batch = 1000

// A transfer sends events to one relay.
type transfer struct {
	*relay
	progress *progress

	mu         sync.Mutex
	had        map[string]bool
	verdicts   map[string]Verdict // the latest of each event that was sent
	took       int
	answeredAt time.Time // when the relay last took an event or refused one for good
	reachedAt  time.Time // when it last said anything
	failures   int       // events since then that it failed on, however often they were sent
	blind      bool      // it does not answer queries by id
	gaveUp     error
}

func (t *transfer) run(ctx context.Context, events []*nostr.Event) Report {
	const mostPasses = 10
	t.answeredAt, t.reachedAt = time.Now(), time.Now()
	for some := range slices.Chunk(events, batch) {
		held := t.holds(ctx, some)
		for id := range held {
			t.had[id] = true
		}
		if len(held) > 0 {
			t.reachedAt = time.Now()
		}
		t.progress.add(len(held))
		t.sendAll(ctx, slices.DeleteFunc(slices.Clone(some), func(ev *nostr.Event) bool { return held[ev.ID] }), 1)
	}
	// A members-only relay refuses a post that comes before its author's award.
	for pass, took := 1, 0; pass < mostPasses && t.took > took; pass++ {
		took = t.took
		t.sendAll(ctx, slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool {
			refusal, refused := errors.AsType[*RefusedError](t.verdicts[ev.ID].Err)
			return !refused || refusal.hasPrefix("invalid", "pow", "replaced", "deleted")
		}), 0)
	}
	t.confirm(ctx, events)

	report := Report{Relay: t.url, Had: len(t.had)}
	for _, ev := range events {
		if v := t.verdicts[ev.ID]; v.Outcome == Accepted {
			report.Took++
		} else if !t.had[ev.ID] {
			report.Lacks = append(report.Lacks, Lack{ev, v})
		}
	}
	return report
}

// holds returns the ids of those events that the relay returns.
func (t *transfer) holds(ctx context.Context, events []*nostr.Event) map[string]bool {
	held := map[string]bool{}
	if t.blind || t.gaveUp != nil {
		return held
	}
	for some := range slices.Chunk(events, batch) {
		var ids []string
		for _, ev := range some {
			ids = append(ids, ev.ID)
		}
		found, gaps := page.Newest(ctx, nostr.Filter{IDs: ids}, t.pager.Start())
		for _, ev := range found {
			held[ev.ID] = true
		}
		if t.blind = gaps != nil; t.blind {
			break
		}
	}
	return held
}

// confirm finds the events that the relay has accepted and not kept. It leaves out
// those that a relay has cause to drop or to hide.
func (t *transfer) confirm(ctx context.Context, events []*nostr.Event) {
	missing := slices.DeleteFunc(fetch.Standing(events), func(ev *nostr.Event) bool {
		return t.verdicts[ev.ID].Outcome != Accepted || nostr.IsEphemeralKind(ev.Kind) || wire.IsDeletion(ev) || page.IsPrivateKind(ev.Kind)
	})
	var sure []*nostr.Event // as the last whole answer showed
	t.blind = false
	for _, pause := range []time.Duration{0, time.Second, 2 * time.Second} { // some store an event after they say so
		if len(missing) == 0 || wait.Sleep(ctx, pause) != nil {
			break
		}
		held := t.holds(ctx, missing)
		missing = t.withoutReplaced(ctx, slices.DeleteFunc(missing, func(ev *nostr.Event) bool { return held[ev.ID] }))
		if t.blind || t.gaveUp != nil {
			break
		}
		sure = slices.Clone(missing)
	}
	for _, ev := range sure {
		t.verdicts[ev.ID] = Verdict{Relay: t.url, Outcome: Unconfirmed, Message: t.verdicts[ev.ID].Message, Err: errNotKept}
	}
}

// withoutReplaced leaves out the events of which the relay has a newer version.
func (t *transfer) withoutReplaced(ctx context.Context, events []*nostr.Event) []*nostr.Event {
	var addresses []moot.Address
	for _, ev := range events {
		addresses = append(addresses, moot.AddressOf(ev))
	}
	newest := map[moot.Address]nostr.Timestamp{}
	for _, filter := range query.At(addresses...) {
		found, gaps := page.Newest(ctx, filter, t.pager.Start())
		for _, ev := range slices.Backward(found) {
			newest[moot.AddressOf(ev)] = ev.CreatedAt
		}
		t.blind = t.blind || gaps != nil
	}
	return slices.DeleteFunc(events, func(ev *nostr.Event) bool {
		at, found := newest[moot.AddressOf(ev)]
		return found && at >= ev.CreatedAt
	})
}

// sendAll sends posts of one kind side by side, and all else alone. Each adds step to the progress.
func (t *transfer) sendAll(ctx context.Context, events []*nostr.Event, step int) {
	for len(events) > 0 {
		n := 1
		for fetch.IsLeaf(events[0]) && n < len(events) && events[n].Kind == events[0].Kind {
			n++
		}
		page.Each(events[:n], usualQueries, func(ev *nostr.Event) {
			t.send(ctx, ev)
			t.progress.add(step)
		})
		events = events[n:]
	}
}

// send tries an event until the relay has judged it. What follows may depend on it.
func (t *transfer) send(ctx context.Context, ev *nostr.Event) {
	var pause wait.Backoff
	for tries := 0; ; {
		t.mu.Lock()
		cause := cmp.Or(context.Cause(ctx), t.gaveUp)
		if _, tried := t.verdicts[ev.ID]; cause != nil && !tried {
			t.verdicts[ev.ID] = Verdict{Relay: t.url, Outcome: Unreached, Err: cause}
		}
		t.mu.Unlock()
		if cause != nil || !t.note(ev, t.publish(ctx, &request{event: ev}), &tries) {
			return
		}
		_ = wait.Sleep(ctx, pause.Next(5*time.Second)) // the next turn sees the end of ctx
	}
}

// note takes a verdict, and reports whether to try again.
func (t *transfer) note(ev *nostr.Event, v Verdict, tries *int) (again bool) {
	const (
		longestLimit = 10 * time.Minute // khatru's recommended limit takes two events in three minutes
		mostTries    = 5                // of an event that may itself be what the relay fails on
		mostFailures = 10
	)
	t.mu.Lock()
	defer t.mu.Unlock()
	refusal, refused := errors.AsType[*RefusedError](v.Err)
	if refused && refusal.hasPrefix("duplicate") {
		v.Outcome, v.Err = Accepted, nil
	}
	t.verdicts[ev.ID] = v
	if refused || v.Outcome == Accepted {
		t.reachedAt = time.Now()
	}
	_, dialling := errors.AsType[dialError](v.Err)
	_, ofLogin := errors.AsType[loginError](v.Err)
	switch {
	case isRateLimit(v.Err):
		again = time.Since(t.answeredAt) < longestLimit
	case ofLogin:
	case v.Outcome == Unreached, dialling:
		again = time.Since(t.reachedAt) < t.cfg.timeout || (t.took > 0 || len(t.had) > 0) && time.Since(t.reachedAt) < 4*t.cfg.timeout
	case v.Outcome == Unconfirmed, refused && refusal.hasPrefix("error"):
		if *tries++; *tries < mostTries && t.failures < mostFailures {
			return true
		}
		if t.failures++; refused || t.failures < mostFailures {
			return false
		}
	default:
		if t.answeredAt, t.failures = time.Now(), 0; v.Outcome == Accepted {
			t.took++
		}
		return false
	}
	if !again {
		t.gaveUp = fmt.Errorf("not sent, after an earlier event failed: %w", v.Err)
	}
	return again
}
