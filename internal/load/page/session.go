package page

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
)

// A Session is one load's use of a pager. After an [Outage] it asks nothing more,
// so a dead relay delays a load only once.
type Session struct {
	pager   *Pager
	queries atomic.Int64
	// kindless says that a filter without kinds has found something, so an empty answer to one can be believed.
	kindless atomic.Bool

	mu     sync.Mutex
	outage error
	wide   match.Coverage // what was fetched in full with lists left out
}

// Start starts a session.
func (p *Pager) Start() *Session { return &Session{pager: p} }

// Down returns the outage that ended the session, or nil.
func (s *Session) Down() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.outage
}

// Fetch implements [Source].
func (s *Session) Fetch(ctx context.Context, r Request) []moot.Gap {
	j := s.newJob(r.Keep, (*job).page)
	j.byKind = r.Kinds != nil
	if r.Omit == OmitNothing && len(r.Filters) == 1 && !HasLimit(r.Filters[0]) {
		r.Filters = s.lessWide(r.Filters)
	}
	if r.Omit == OmitNothing || !j.fetchWide(ctx, r) {
		j.start(ctx, r.Filters)
	}
	switch {
	case r.Kinds == nil:
	case j.found:
		s.kindless.Store(true)
	case j.gaps != nil || !s.kindless.Load():
		j.fetchByKind(ctx, r)
	}
	return j.gaps
}

func (j *job) fetchByKind(ctx context.Context, r Request) {
	filters, refused := slices.Clone(r.Filters), j.gaps
	for i := range filters {
		filters[i].Kinds = r.Kinds
	}
	if j.stopCause(ctx) == nil {
		j.start(ctx, filters)
	}
	if j.found && refused == nil {
		j.addGap(r.Filters[0], errors.New("the source answers a filter without kinds with nothing"))
	}
}

// Send cuts f as Fetch would, and gives each part to send, which may refuse it.
// It is for subscriptions, which are not paged.
func (s *Session) Send(ctx context.Context, f nostr.Filter, send func(context.Context, nostr.Filter) error) []moot.Gap {
	j := s.newJob(nil, func(j *job, ctx context.Context, part nostr.Filter) (nostr.Filter, error) {
		_, err := j.call(ctx, part, func(ctx context.Context, f nostr.Filter) (Answer, error) { return Answer{}, send(ctx, f) })
		return part, err
	})
	if wide, ok := forSubscription(f); !ok || !j.try(ctx, nostr.Filters{wide}, nil) {
		j.start(ctx, nostr.Filters{f})
	}
	return j.gaps
}

// ask sends one filter.
func (s *Session) ask(ctx context.Context, f nostr.Filter) (Answer, error) {
	return s.call(ctx, f, s.pager.Query)
}

func (s *Session) call(ctx context.Context, f nostr.Filter, query func(context.Context, nostr.Filter) (Answer, error)) (Answer, error) {
	if err := cmp.Or(context.Cause(ctx), s.Down()); err != nil {
		return Answer{}, err
	}
	if most := s.pager.Budget.Queries; s.queries.Add(1) > int64(most) {
		return Answer{}, s.check(Down(fmt.Errorf("%w: the source needs more than %d queries", moot.ErrTooLarge, most)))
	}
	if n, most := sizeOf(f)[bytes], s.pager.known().limits()[bytes]; n > most {
		return Answer{}, Refuse(fmt.Errorf("%w: a filter of %d bytes, where the relay takes %d", moot.ErrTooLarge, n, most))
	}
	answer, err := query(ctx, f)
	if err == nil {
		s.pager.learn(func(k *knowledge) { k.record(f, len(answer.Events)) })
	}
	return answer, s.check(err)
}

func (s *Session) prepare(ctx context.Context, f nostr.Filter) error {
	if err := s.Down(); err != nil || s.pager.Prepare == nil {
		return err
	}
	maxLimit, maxBytes, err := s.pager.Prepare(ctx, f)
	if err == nil {
		s.pager.learn(func(k *knowledge) { k.maxLimit, k.maxBytes = maxLimit, min(maxBytes, usualLimits[bytes]) })
	}
	return s.check(err)
}

// check remembers an outage, and returns its cause in its place.
func (s *Session) check(err error) error {
	outage, ok := errors.AsType[Outage](err)
	if !ok {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.outage = cmp.Or(s.outage, outage.error)
	return outage.error
}

// Each calls work for each item, on so many goroutines, and waits. With one
// worker or one item it starts no goroutine.
func Each[T any](items []T, workers int, work func(T)) {
	var next atomic.Int64
	run := func() {
		for i := next.Add(1) - 1; i < int64(len(items)); i = next.Add(1) - 1 {
			work(items[i])
		}
	}
	var wg sync.WaitGroup
	for range min(workers, len(items)) - 1 {
		wg.Go(run)
	}
	run()
	wg.Wait()
}
