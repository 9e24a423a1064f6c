package relays

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/sync/follow"
)

// A report is what one relay has for a subscription.
type report struct {
	relay  *relay
	events []*nostr.Event // they match, but are not verified
	err    error
	// settled is set when the relay has sent all that it can for now. missing is what it has not.
	settled bool
	missing []moot.Gap
}

// report follows the filters until ctx ends, or the relay refuses them all for good.
func (r *relay) report(ctx context.Context, filters nostr.Filters, out chan<- report) {
	// A page that was refused is soon tried again, so that is not yet the last word.
	const patience = 3 * time.Second
	ctx, stop := context.WithCancel(ctx)
	send := func(news report) {
		news.relay = r
		select {
		case out <- news:
		case <-ctx.Done():
		}
	}
	changed, matches := make(chan struct{}, 1), match.Any(filters)
	f := r.engine.Join(follow.Sink{Changed: changed, Lost: func(err error) { send(report{err: err}) }, Keep: func(events []*nostr.Event, _ bool) int {
		send(report{events: slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool { return !matches(ev) })})
		return len(events)
	}})
	f.Want(wantsOf(filters))
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	running.Go(func() { f.Run(ctx) })

	var down error
	reported, caughtUp := map[string]bool{}, false
	for ctx.Err() == nil {
		s := f.Status()
		tell := func(cause, err error) {
			if cause != nil && !reported[cause.Error()] && len(reported) < 100 && ctx.Err() == nil {
				reported[cause.Error()] = true
				send(report{err: err})
			}
		}
		if s.Down != nil && !errors.Is(down, s.Down) && ctx.Err() == nil {
			send(report{err: s.Down})
		}
		down = s.Down
		tell(s.Slowed, s.Slowed)
		for _, gap := range s.Gaps {
			tell(gap.Err, &moot.IncompleteError{Gaps: []moot.Gap{{Filter: gap.Filter, Err: gap.Err}}})
		}
		final := !slices.ContainsFunc(s.Gaps, mayClose)
		var later <-chan time.Time
		switch wait := patience - time.Since(s.FailedSince); {
		case s.Down != nil:
			send(report{settled: true, missing: []moot.Gap{{Relay: r.url, Filter: filters[0], Err: s.Down}}})
		case s.Pending:
		case !final && wait > 0:
			later = time.After(wait)
		case s.Gaps != nil || !caughtUp:
			if send(report{settled: true, missing: s.Gaps}); s.Refused && final {
				return
			}
		}
		if complete := s.Down == nil && s.Gaps == nil; !complete || !s.Pending {
			if caughtUp = complete; complete {
				clear(reported)
			}
		}
		select {
		case <-changed:
		case <-later:
		case <-ctx.Done():
		}
	}
}

func wantsOf(filters nostr.Filters) (wants []follow.Want) {
	began := nostr.Timestamp(time.Now().Add(-moot.MaxClockSkew).Unix())
	for _, f := range filters {
		w := follow.Want{Filter: f.Clone(), Once: true, Held: f.LimitZero}
		if w.Held {
			w.Filter.Limit, w.Filter.LimitZero = 0, false
			if f.Since == nil || *f.Since < began {
				w.Filter.Since = &began
			}
		}
		wants = append(wants, w)
	}
	return wants
}

// mayClose reports whether another try could close a gap.
func mayClose(gap moot.Gap) bool {
	refusal, refused := errors.AsType[*RefusedError](gap.Err)
	if _, past := errors.AsType[pastError](gap.Err); past {
		return true // it may have been another's
	}
	forGood := refused && refusal.hasPrefix("restricted", "blocked", "invalid", "unsupported")
	return !forGood && !errors.Is(gap.Err, moot.ErrCrowded) && !errors.Is(gap.Err, ErrLoginRequired)
}
