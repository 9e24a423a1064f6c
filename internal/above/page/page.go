// Package page gets everything that matches a filter from a source that caps
// its answers without saying so, or says that it could not.
package page

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/below/match"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// Limits on one load, or on one query to one relay. They end the work on a
// source that never runs dry.
const (
	MaxEvents  = 1_000_000
	MaxBytes   = 1 << 30
	MaxQueries = 50_000
)

const (
	pageSize = 1000
	// leastCap is the smallest cap that is suspected without evidence.
	leastCap = 10
)

var errUnpaged = errors.New("the source ignores part of the filter, so it cannot be paged")

// A Pager pages one source, and learns how much that returns at once.
type Pager struct {
	Query func(context.Context, nostr.Filter) ([]*nostr.Event, error)
	// Keep, if set, sifts each page's new events before they count.
	Keep func([]*nostr.Event) []*nostr.Event
	// Proven is the longest answer so far: the cap is at least that.
	Proven int
	Budget Budget

	sample []*nostr.Event // a few different events that the source holds
}

// A Budget is what is left to spend.
type Budget struct{ Events, Bytes, Queries int }

// Full is the budget of the package's limits.
func Full() Budget { return Budget{MaxEvents, MaxBytes, MaxQueries} }

// Spend accounts for holding ev.
func (b *Budget) Spend(ev *nostr.Event) error {
	const overhead = 400 // the id, key, signature and struct
	if b.Events--; ev != nil {
		b.Bytes -= overhead + 24*len(ev.Tags) + wire.Size(ev)
	}
	return b.Err()
}

// Err says what has run out.
func (b *Budget) Err() error {
	switch {
	case b.Events < 0:
		return fmt.Errorf("%w: the source sent more events than the limit", moot.ErrTooLarge)
	case b.Bytes < 0:
		return fmt.Errorf("%w: the source sent more bytes than the limit", moot.ErrTooLarge)
	case b.Queries < 0:
		return fmt.Errorf("%w: the source needs more than %d queries", moot.ErrTooLarge, MaxQueries)
	}
	return nil
}

// All returns the events that match f, and the gaps in that answer. With a
// limit it stops once it has the newest so many, and may return a few more.
func (p *Pager) All(ctx context.Context, f nostr.Filter) ([]*nostr.Event, []moot.Gap) {
	if match.Nothing(f) || f.LimitZero {
		return nil, nil
	}
	w := &walk{Pager: p}
	for _, part := range Split(f) {
		if err := w.down(ctx, part); err != nil {
			return w.events, append(w.gaps, moot.Gap{Filter: part, Err: err})
		}
	}
	return w.events, w.gaps
}

// A walk is one call of All.
type walk struct {
	*Pager
	seen   Set
	events []*nostr.Event
	gaps   []moot.Gap
}

// A leaf is what one answer held.
type leaf struct {
	size           int // with events that do not match
	matched        int
	oldest, newest nostr.Timestamp
	pastUntil      bool
}

// down pages from the newest event to the oldest. until is inclusive and a page
// may end inside a second, so each page starts with the last one's last second.
func (w *walk) down(ctx context.Context, f nostr.Filter) error {
	wanted, start := f.Limit, len(w.events)
	usual := min(cmp.Or(max(wanted, 0), pageSize), pageSize)
	var search limitSearch
	for f.Limit = usual; ; {
		page, err := w.read(ctx, f)
		if err != nil || wanted > 0 && len(w.events)-start >= wanted {
			return err
		}
		switch {
		case page.pastUntil, page.matched == 0 && page.size >= leastCap:
			if !w.belowCap(ctx, page.size) {
				w.gaps = append(w.gaps, moot.Gap{Filter: f, Err: errUnpaged})
			}
			return nil
		case page.matched == 0:
			return nil
		case page.oldest < page.newest:
			f.Until, f.Limit, search = &page.oldest, usual, limitSearch{}
		default:
			if f.Limit = search.next(f.Limit, page.size); f.Limit > 0 {
				continue
			}
			f.Limit = usual
			if more, err := w.pastSecond(ctx, &f, page, search.stuck()); !more {
				return err
			}
			search = limitSearch{}
		}
	}
}

// pastSecond deals with a page that lies within one second, which may hold more
// than was returned. It moves f below that second if there is anything there.
func (w *walk) pastSecond(ctx context.Context, f *nostr.Filter, page leaf, cut bool) (more bool, err error) {
	second := *f
	second.Since, second.Until = &page.oldest, &page.oldest
	if page.oldest > 0 && (f.Since == nil || *f.Since < page.oldest) {
		f.Until = new(page.oldest - 1)
		below, err := w.read(ctx, *f)
		if err != nil {
			return false, err
		}
		if below.pastUntil && !w.belowCap(ctx, below.size) {
			w.gaps = append(w.gaps, moot.Gap{Filter: *f, Err: errUnpaged})
			return false, nil
		}
		more = below.matched > 0 && !below.pastUntil
	}
	// Older events that the page left out prove that it was cut short.
	if !cut && !more && w.belowCap(ctx, page.size) {
		return false, nil
	}
	halves := halve(second)
	if halves == nil {
		w.gaps = append(w.gaps, moot.Gap{Filter: second, Err: moot.ErrCrowded})
	}
	for _, half := range halves {
		half.Limit = 0
		if err := w.down(ctx, half); err != nil {
			return false, err
		}
	}
	return more, nil
}

// read asks for one page and keeps what is new in it.
func (w *walk) read(ctx context.Context, f nostr.Filter) (leaf, error) {
	answer, err := w.ask(ctx, f)
	page := leaf{size: len(answer), oldest: math.MaxInt64, newest: math.MinInt64}
	matches := match.Filter(f)
	untimed := f
	untimed.Until = nil
	matchesUntimed := match.Filter(untimed)
	var fresh []*nostr.Event
	for _, ev := range answer {
		if !matches(ev) {
			page.pastUntil = page.pastUntil || matchesUntimed(ev)
			continue
		}
		page.matched++
		page.oldest, page.newest = min(page.oldest, ev.CreatedAt), max(page.newest, ev.CreatedAt)
		if !w.seen.Add(ev) {
			continue
		}
		if spent := w.Budget.Spend(ev); spent != nil {
			err = spent
			break
		}
		fresh = append(fresh, ev)
		w.note(ev)
	}
	if w.Keep != nil {
		fresh = w.Keep(fresh)
	}
	w.events = append(w.events, fresh...)
	return page, err
}

func (p *Pager) ask(ctx context.Context, f nostr.Filter) ([]*nostr.Event, error) {
	p.Budget.Queries--
	if err := cmp.Or(context.Cause(ctx), p.Budget.Err()); err != nil {
		return nil, err
	}
	answer, err := p.Query(ctx, f.Clone())
	if err == nil {
		// go-nostr's relay returns what it has, and no error, when the context ends.
		err = context.Cause(ctx)
	}
	p.Proven = max(p.Proven, len(answer))
	return answer, err
}

func (p *Pager) note(ev *nostr.Event) {
	if len(p.sample) < leastCap && !slices.ContainsFunc(p.sample, func(old *nostr.Event) bool { return old.ID == ev.ID }) {
		p.sample = append(p.sample, ev)
	}
}

// belowCap reports whether an answer of n events was whole rather than capped,
// by getting the source to return more than n for a broader filter.
func (p *Pager) belowCap(ctx context.Context, n int) bool {
	if n < p.Proven || n < leastCap && n >= len(p.sample) {
		return true
	}
	probe := nostr.Filter{Limit: n + 1}
	for _, ev := range p.sample {
		probe.Kinds, probe.Authors = append(probe.Kinds, ev.Kind), append(probe.Authors, ev.PubKey)
	}
	probe.Kinds = slices.Compact(slices.Sorted(slices.Values(probe.Kinds)))
	if n < leastCap {
		// The sample alone is more than n events that match.
		probe.Authors = slices.Compact(slices.Sorted(slices.Values(probe.Authors)))
		answer, err := p.ask(ctx, probe)
		return err == nil && len(answer) != n
	}
	probe.Authors = nil
	for _, f := range []nostr.Filter{probe, {Limit: n + 1}} {
		if answer, _ := p.ask(ctx, f); len(answer) > n {
			return true
		}
	}
	return false
}
