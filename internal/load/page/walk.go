package page

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
)

var errUnpaged = errors.New("the source ignores part of the filter, so it cannot be paged")

// A walk pages one filter from the newest event to the oldest.
type walk struct {
	*job
	filter nostr.Filter // what is left; its Limit is the next page's
	wanted int          // the filter's own limit, or zero
	kept   int
	count  int          // of the different events found
	oldest *nostr.Event // of those
	seen   Set          // of the second at which the next page starts
	// overlap says that the last page had events in the second at which the next starts.
	overlap bool

	stride int // how many pages to read itself, once it hands the older ones over
	older  *sync.WaitGroup
}

// A summary is what one answer held.
type summary struct {
	size           int // with events that do not match
	matched        int
	oldest, newest nostr.Timestamp
	pastUntil      bool
	last, more     bool
}

// page is the visit of a job that fetches.
func (j *job) page(ctx context.Context, f nostr.Filter) (nostr.Filter, error) {
	if f.LimitZero {
		return f, nil
	}
	w := &walk{job: j, filter: f, wanted: max(f.Limit, 0), older: &sync.WaitGroup{}}
	if w.wanted == 0 && j.pager.Workers > 1 {
		w.stride = 4
	}
	defer w.older.Wait()
	return w.finish(ctx)
}

func (w *walk) finish(ctx context.Context) (rest nostr.Filter, err error) {
	if err = w.down(ctx); err == nil && (w.wanted == 0 || w.kept < w.wanted) {
		err = w.checkHidden(ctx)
	}
	rest = w.filter
	if rest.Limit = 0; w.wanted > 0 {
		rest.Limit = max(w.wanted-w.kept, 1)
	}
	return rest, err
}

// handOver starts a second walk some pages further back, so that a long history
// does not take a round trip for each page. It costs about two more queries, so
// the stride grows.
func (w *walk) handOver(ctx context.Context, page summary) {
	const longestStride, fullPage = 12, 100
	if w.stride == 0 || page.size < fullPage || page.size < w.pager.known().longest || w.count <= page.size && w.stride == 4 {
		return
	}
	span := (page.newest - page.oldest) * nostr.Timestamp(w.stride)
	border := page.oldest - span
	if span <= 2 || span/nostr.Timestamp(w.stride) != page.newest-page.oldest || border <= 1 || w.filter.Since != nil && border <= *w.filter.Since+1 {
		return
	}
	// The two overlap, for relays that leave out the second of a bound.
	next := &walk{job: w.job, filter: w.filter, stride: min(2*w.stride, longestStride), older: w.older}
	next.filter.Until, w.filter.Since, w.stride = new(border+1), new(border-1), 0
	w.older.Go(func() {
		rest, err := next.finish(ctx)
		w.conclude(ctx, rest, err)
	})
}

// down goes back by until. That is inclusive and a page may end inside a second,
// so each page starts with the last one's last second.
func (w *walk) down(ctx context.Context) error {
	var search limitSearch
	for f := &w.filter; ; {
		if search == (limitSearch{}) {
			f.Limit = w.pageSize()
		}
		asked := f.Limit
		page, err := w.read(ctx)
		if err != nil || w.isLast(page) {
			return err
		}
		switch {
		case page.pastUntil, page.matched == 0 && (page.size >= leastCap || page.more):
			if page.more || !w.belowCap(ctx, page.size) {
				w.addGap(*f, errUnpaged)
			}
			return nil
		case page.matched == 0:
			return nil
		case page.oldest < page.newest:
			f.Until, w.overlap, search = &page.oldest, true, limitSearch{}
			w.seen.forgetAfter(page.oldest)
			w.handOver(ctx, page)
		default:
			if f.Limit < asked {
				search.tooLarge = asked // it was refused
			}
			if f.Limit = search.next(f.Limit, page.size); f.Limit > 0 {
				continue
			}
			if more, err := w.pastSecond(ctx, page, search.stuck() || page.more); !more {
				return err
			}
			search = limitSearch{}
		}
	}
}

// pageSize grows past a filter's own limit when events turn out not to count.
func (w *walk) pageSize() int {
	// A page that overran the budget would be asked for again and again.
	most := min(w.pager.known().pageSize(), max(w.pager.Budget.Events, leastCap))
	if w.wanted == 0 {
		return most
	}
	return min(most, max(w.wanted, w.count))
}

// isLast reports whether no further page is needed. Unless it is sure, the walk
// goes on, which costs one short query.
func (w *walk) isLast(page summary) bool {
	if w.wanted > 0 && w.kept >= w.wanted {
		return true
	}
	if page.pastUntil || page.more || page.matched < page.size {
		return false
	}
	few := page.oldest == page.newest || isBounded(w.filter)
	return page.last || few && w.pager.farBelowCap(w.filter.Limit, page.size)
}

// isBounded reports whether f names each event that it can match, so that
// nobody else can put events into its page.
func isBounded(f nostr.Filter) bool {
	if f.IDs != nil {
		return true
	}
	return f.Authors != nil && f.Kinds != nil && !slices.ContainsFunc(f.Kinds, func(kind int) bool {
		return !nostr.IsReplaceableKind(kind) && (!nostr.IsAddressableKind(kind) || f.Tags["d"] == nil)
	})
}

// pastSecond deals with a page that lies within one second, which may hold more
// than was returned. It moves the walk below that second if there is anything there.
func (w *walk) pastSecond(ctx context.Context, page summary, cut bool) (more bool, err error) {
	second := w.filter
	second.Since, second.Until, second.Limit = &page.oldest, &page.oldest, 0
	if f := &w.filter; page.oldest > 0 && (f.Since == nil || *f.Since < page.oldest) {
		f.Until, f.Limit, w.overlap = new(page.oldest-1), w.pageSize(), false
		below, err := w.read(ctx)
		if err != nil {
			f.Until = &page.oldest // that second is not settled
			return false, err
		}
		if below.pastUntil && !w.belowCap(ctx, below.size) {
			w.addGap(*f, errUnpaged)
			return false, nil
		}
		more = below.matched > 0 && !below.pastUntil
	}
	// Older events that the page left out prove that it was cut short.
	if !cut && !more && w.belowCap(ctx, page.size) {
		return false, nil
	}
	if l, ok := longest(second, anyList); ok {
		for _, half := range halves(second, l) {
			w.run(ctx, half)
		}
	} else if !w.fetchByID(ctx, second, page.size) {
		w.addGap(second, moot.ErrCrowded)
	}
	return more && (w.wanted == 0 || w.kept < w.wanted), nil
}

// read asks for the next page and keeps what is new in it.
func (w *walk) read(ctx context.Context) (summary, error) {
	if err := w.stopCause(ctx); err != nil {
		return summary{}, err
	}
	answer, err := w.askPage(ctx)
	page := summary{size: len(answer.Events), oldest: math.MaxInt64, newest: math.MinInt64, last: answer.Last, more: answer.More}
	untimed := w.filter
	untimed.Until = nil
	matches := match.Filter(untimed)
	var fresh []*nostr.Event
	for _, ev := range answer.Events {
		switch {
		case !matches(ev):
		case w.filter.Until != nil && ev.CreatedAt > *w.filter.Until:
			page.pastUntil = true
		default:
			page.matched++
			page.oldest, page.newest = min(page.oldest, ev.CreatedAt), max(page.newest, ev.CreatedAt)
			if w.seen.Add(ev) {
				fresh = append(fresh, ev)
			}
			if w.oldest == nil || ev.CreatedAt < w.oldest.CreatedAt {
				w.oldest = ev
			}
		}
	}
	w.locked(func() {
		w.found = w.found || len(fresh) > 0
		for i, ev := range fresh {
			if spent := w.budget.Spend(ev); spent != nil {
				fresh, err, w.stopped = fresh[:i], spent, spent
				return
			}
		}
	})
	w.pager.learn(func(k *knowledge) { k.addSample(fresh) })
	w.count += len(fresh)
	w.kept += w.keep(fresh)
	return page, err
}

// askPage gets round two habits: refusing a large limit, and leaving out the
// second that until names.
func (w *walk) askPage(ctx context.Context) (Answer, error) {
	known := w.pager.known()
	ask := func(exclusive bool) (Answer, error) {
		f := w.filter
		if exclusive && f.Until != nil && *f.Until < math.MaxInt64 {
			f.Until = new(*f.Until + 1)
		}
		if exclusive && f.Since != nil && *f.Since > 0 {
			f.Since = new(*f.Since - 1)
		}
		return w.ask(ctx, f)
	}
	answer, err := ask(known.exclusive)

	if refusal, ok := errors.AsType[Refusal](err); ok && w.filter.Limit > known.acceptedLimit {
		if _, named := namedList(w.filter, refusal); !named {
			return w.askFewer(answer, err, func() (Answer, error) { return ask(known.exclusive) })
		}
	}
	atUntil := func(ev *nostr.Event) bool { return ev != nil && ev.CreatedAt >= *w.filter.Until }
	if err != nil || known.exclusive || !w.overlap || slices.ContainsFunc(answer.Events, atUntil) {
		return answer, err
	}
	again, err := ask(true)
	if err != nil || !slices.ContainsFunc(again.Events, func(ev *nostr.Event) bool { return atUntil(ev) && ev.CreatedAt == *w.filter.Until }) {
		return answer, err // the events of that second were deleted meanwhile
	}
	w.pager.learn(func(k *knowledge) { k.exclusive = true })
	return again, nil
}

// askFewer repeats a refused query with smaller limits, and learns the first that passes.
func (w *walk) askFewer(refused Answer, refusal error, ask func() (Answer, error)) (Answer, error) {
	asked, accepted := w.filter.Limit, w.pager.known().acceptedLimit
	for _, limit := range []int{500, 100, 50, leastCap} {
		if limit = max(limit, accepted); limit >= w.filter.Limit {
			continue
		}
		w.filter.Limit = limit
		answer, err := ask()
		if err == nil {
			w.pager.learn(func(k *knowledge) { k.learntPage, k.learntAt = limit, time.Now() })
		}
		if _, again := errors.AsType[Refusal](err); !again {
			return answer, err
		}
	}
	w.filter.Limit = asked
	return refused, refusal
}

// belowCap reports whether an answer of n events was whole rather than capped,
// by getting the source to return more than n for a broader filter.
func (s *Session) belowCap(ctx context.Context, n int) bool {
	known := s.pager.known()
	if n < known.longest || n < leastCap && n >= len(known.sample) {
		return true
	}
	probe := nostr.Filter{Limit: n + 1}
	for _, ev := range known.sample {
		probe.Kinds = append(probe.Kinds, ev.Kind)
		probe.Authors = append(probe.Authors, ev.PubKey)
	}
	probe.Kinds = slices.Compact(slices.Sorted(slices.Values(probe.Kinds)))
	if n < leastCap {
		// The sample alone is more than n events that match.
		probe.Authors = slices.Compact(slices.Sorted(slices.Values(probe.Authors)))
		answer, err := s.ask(ctx, probe)
		_, refused := errors.AsType[Refusal](err) // which is no evidence of so small a cap
		return refused || err == nil && len(answer.Events) != n
	}
	probe.Authors = nil
	for _, f := range []nostr.Filter{probe, {Limit: n + 1}} {
		if answer, _ := s.ask(ctx, f); len(answer.Events) > n {
			return true
		}
	}
	return false
}
