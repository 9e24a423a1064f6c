package page

import (
	"context"
	"errors"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
)

// A job is one request. It cuts filters to fit the source's limits, and cuts
// them again when the source refuses.
type job struct {
	*Session
	keep   func([]*nostr.Event) int
	byKind bool // if it finds nothing, it asks again with kinds
	// visit deals with a filter that fits. On an error it returns what is left of it.
	visit func(*job, context.Context, nostr.Filter) (nostr.Filter, error)

	mu       sync.Mutex
	budget   Budget
	gaps     []moot.Gap
	stopped  error // why the job cannot go on
	answered bool
	found    bool // any event
	refusals int
	deadEnds int // refusals of filters that could not be cut
}

func (s *Session) newJob(keep func([]*nostr.Event) int, visit func(*job, context.Context, nostr.Filter) (nostr.Filter, error)) *job {
	return &job{Session: s, keep: keep, visit: visit, budget: s.pager.Budget}
}

func (j *job) start(ctx context.Context, filters nostr.Filters) {
	var parts nostr.Filters
	for _, f := range filters {
		switch {
		case match.Nothing(f):
		case j.pager.Separate != nil:
			parts = append(parts, j.pager.Separate(f)...)
		default:
			parts = append(parts, f)
		}
	}
	Each(parts, j.pager.Workers, func(f nostr.Filter) {
		if err := j.prepare(ctx, f); err != nil {
			j.addGap(f, err)
		} else {
			j.run(ctx, f)
		}
	})
}

// run deals with f, and reports whether the source took it as it is.
func (j *job) run(ctx context.Context, f nostr.Filter) bool {
	if err := j.stopCause(ctx); err != nil {
		j.addGap(f, err)
		return false
	}
	if parts := j.pager.known().limits().cut(f); parts != nil {
		Each(parts, j.pager.Workers, func(part nostr.Filter) { j.run(ctx, part) })
		return false
	}
	rest, err := j.visit(j, ctx, f)
	j.conclude(ctx, rest, err)
	return err == nil
}

// conclude deals with the outcome of a visit.
func (j *job) conclude(ctx context.Context, rest nostr.Filter, err error) {
	if refusal, ok := errors.AsType[Refusal](err); ok && ctx.Err() == nil {
		j.retrySmaller(ctx, rest, refusal.error)
	} else if err != nil {
		j.addGap(rest, err)
	} else {
		j.locked(func() { j.answered = true })
	}
}

// retrySmaller answers a refusal by halving a list. If both halves pass, the
// length was the fault, and becomes the limit. If one value is, it ends up alone.
func (j *job) retrySmaller(ctx context.Context, f nostr.Filter, refusal error) {
	if j.fetchWithoutLongValues(ctx, f) {
		return
	}
	refused, accepted := sizeOf(f), j.pager.known().accepted
	l, ok := namedList(f, refusal)
	if !ok {
		l, ok = longest(f, func(l match.List) bool { return refused[dimensionOf(l)] > accepted[dimensionOf(l)] })
	}
	if !ok {
		l, ok = longest(f, anyList)
	}
	if !j.mayRetry(ok) {
		j.addGap(f, refusal)
		return
	}
	parts, m := halves(f, l), dimensionOf(l)
	first := j.run(ctx, parts[0])
	if second := j.run(ctx, parts[1]); first && second {
		j.pager.learn(func(k *knowledge) { k.lower(m, refused[m]) })
	}
}

// mayRetry counts a refusal, and bounds the work on a source that refuses everything.
func (j *job) mayRetry(canCut bool) bool {
	const mostRefusals, mostDeadEnds = 200, 3
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.refusals++; !canCut {
		j.deadEnds++
	}
	return canCut && j.refusals < mostRefusals && (j.answered || j.deadEnds < mostDeadEnds)
}

func (j *job) stopCause(ctx context.Context) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.stopped != nil {
		return j.stopped
	}
	if err := context.Cause(ctx); err != nil {
		return err
	}
	return j.Down()
}

func (j *job) addGap(f nostr.Filter, err error) {
	if refusal, ok := errors.AsType[Refusal](err); ok {
		err = refusal.error
	}
	j.locked(func() { j.gaps = append(j.gaps, moot.Gap{Relay: j.pager.Name, Filter: f, Err: err}) })
}

func (j *job) locked(work func()) {
	j.mu.Lock()
	defer j.mu.Unlock()
	work()
}
