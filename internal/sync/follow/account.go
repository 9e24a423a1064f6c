package follow

import (
	"errors"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/wait"
)

const (
	// LongHistory is how many events are worth comparing, or resuming, and not just fetching again.
	LongHistory = 100
	// Late is how long after its date an event may usually reach a relay.
	Late = 3 * moot.MaxClockSkew
	// recheckAfter is when such a history is fetched whole, for events dated before the break.
	recheckAfter = 5 * time.Minute
)

// A Want is a filter to keep current.
type Want struct {
	Filter nostr.Filter
	// Authors, if set, are the only ones whose events matter. The filter leaves them
	// out, to stay small and the same as members come and go. They must be sorted.
	Authors []string
	Kinds   []int // see page.Request

	Feed  bool // it is content, which Recheck leaves out
	Fixed bool // no new event can match it, so it needs no subscription
	Held  bool // its stored events are wanted only after a break
	Once  bool // its limit is for the first fetch, and then becomes a since
}

// exact returns the filter for the events that matter.
func (w Want) exact() nostr.Filter {
	if len(w.Authors) > 0 && w.Filter.Limit == 0 { // within a limit, anyone's event takes up a place
		w.Filter.Authors = w.Authors
	}
	return w.Filter
}

// outside returns the parts of w that the filters do not cover.
func (w Want) outside(covered nostr.Filters) (parts []Want) {
	for _, f := range match.Subtract(nostr.Filters{w.exact()}, covered...) {
		part := w
		if part.Filter = f; len(w.Authors) > 0 && len(f.Authors) == len(w.Authors) {
			part.Filter.Authors = nil
		} else if f.Limit == 0 {
			part.Authors = nil
		}
		parts = append(parts, part)
	}
	return parts
}

// An account is what one follower wants of one shape, and what it has got.
type account struct {
	follower *Follower
	topic    *topic
	wants    []Want

	live       nostr.Filters // what it needs subscriptions for
	matches    func(*nostr.Event) bool
	unheard    nostr.Filters // the part of that for which none is open
	refusal    error         // why not
	listenRest rest
	alone      bool // it shares no new subscription, since it may be what the relay refuses
	deaf       bool // time has passed with a part unheard

	fetched nostr.Filters // all their stored events are in, and each new one since
	todo    []Want        // wants, less fetched
	// assumed was fetched before a break or a restart. It is not fetched again,
	// unless the relay can compare.
	assumed nostr.Filters
	recheck bool // its wants are to be fetched again, to make sure
	broken  bool // it has been interrupted
	read    int  // events, since the follower last had nothing to do

	gaps        []gap // why parts of todo wait for the end of a pause
	rest        rest
	failedSince time.Time
	round       *round // under way
}

type gap struct {
	moot.Gap
	left nostr.Filters
}

// failed reports whether the relay did, so that another query of the shape may too.
func failed(err error) bool {
	return !errors.Is(err, moot.ErrCrowded) && !errors.Is(err, moot.ErrTooLarge)
}

func isRefusal(g gap) bool { return failed(g.Err) }

func (a *account) want(wants []Want) {
	var live nostr.Filters
	for _, w := range wants {
		if !w.Fixed {
			live = append(live, w.Filter)
		}
	}
	if a.wants, a.live = wants, nil; live != nil {
		// With no bounds in time, since an event that arrives now may have any date.
		a.live = nostr.Filters{match.Unite(live)}
	}
	a.matches = match.Any(a.live)
	a.revise(func(fetched nostr.Filters) nostr.Filters { return within(fetched, wants, true) })
	a.hear(a.topic.unheard(a.live))
}

// within returns the part of fetched that is wanted, as few filters. With
// strangers it includes the events of authors who may yet come to matter.
func within(fetched nostr.Filters, wants []Want, strangers bool) (kept nostr.Filters) {
	keep := func(f nostr.Filter) { kept = append(kept, match.Subtract(match.Intersect(f, fetched), kept...)...) }
	for _, w := range wants {
		if strangers && w.Authors != nil {
			keep(w.Filter)
		}
		if w.Authors == nil || w.Filter.Limit == 0 {
			keep(w.exact())
		}
	}
	return kept
}

// revise changes what has been fetched, and so also what the round under way is fetching.
func (a *account) revise(change func(nostr.Filters) nostr.Filters) {
	if a.round != nil {
		a.round.revisions = append(a.round.revisions, change)
	}
	a.fetched = change(a.fetched)
	a.derive()
}

func (a *account) derive() {
	a.todo = nil
	for _, w := range a.wants {
		if !w.Held || a.broken {
			a.todo = append(a.todo, w.outside(a.fetched)...)
		}
	}
	if a.todo == nil {
		a.gaps = nil
	}
	a.follower.notify()
}

func (a *account) hear(unheard nostr.Filters) {
	if a.deaf && match.Subtract(a.unheard, unheard...) != nil {
		a.interrupt()
	}
	if a.unheard = unheard; unheard != nil {
		wait.Signal(a.follower.link.wake)
	} else {
		a.refusal, a.deaf, a.alone = nil, false, false
	}
	a.follower.notify()
}

func (a *account) refuse(err error) {
	a.noteFailure()
	if a.refusal, a.deaf = err, true; a.isCutOff() {
		a.follower.link.rest.start(longestLinkRest)
		for _, other := range a.follower.accounts {
			if other.live == nil && other.todo == nil { // it has no subscription to lose
				other.interrupt()
			}
		}
	} else {
		a.listenRest.start(longestRefusalRest)
	}
	a.follower.notify()
}

// isCutOff reports whether its subscription failed because the relay cannot be reached.
func (a *account) isCutOff() bool {
	_, is := errors.AsType[page.Outage](a.refusal)
	return is
}

func (a *account) noteFailure() {
	if a.refusal == nil && a.gaps == nil && (a.round == nil || a.round.retries == nil) {
		a.failedSince = time.Now()
	}
}

// interrupt notes that new events may have been missed, which may have any date.
// A long history that was still coming in keeps its place, or a link that keeps
// breaking would never get through it.
func (a *account) interrupt() {
	if a.gaps, a.broken = nil, true; a.round != nil {
		if a.round.interrupted {
			return
		}
		a.round.interrupted = true
	}
	until := nostr.Timestamp(time.Now().Add(-Late).Unix())
	a.revise(func(fetched nostr.Filters) nostr.Filters {
		if a.read >= LongHistory {
			a.assume(match.Without(fetched, nostr.Filter{Since: &until}), time.Now().Add(recheckAfter))
		}
		return nil
	})
}

func (a *account) assume(filters nostr.Filters, compareAt time.Time) {
	a.assumed = append(a.assumed, match.Subtract(filters, a.assumed...)...)
	a.follower.compareAt = wait.Sooner(a.follower.compareAt, compareAt)
}

// turnAway leaves the span of the events unfetched.
func (a *account) turnAway(events []*nostr.Event, err error) {
	var dates []nostr.Timestamp
	for _, ev := range events {
		if a.matches(ev) {
			dates = append(dates, ev.CreatedAt)
		}
	}
	if dates == nil {
		return
	}
	a.noteFailure()
	if i := slices.IndexFunc(a.gaps, func(g gap) bool { return errors.Is(g.Err, err) }); i >= 0 {
		dates = append(dates, *a.gaps[i].left[0].Since, *a.gaps[i].left[0].Until)
		a.gaps = slices.Delete(a.gaps, i, i+1)
	}
	span := nostr.Filter{Since: new(slices.Min(dates)), Until: new(slices.Max(dates))}
	filter := a.live[0]
	filter.Since, filter.Until = span.Since, span.Until
	a.gaps = append(a.gaps, gap{moot.Gap{Relay: a.follower.Name(), Filter: filter, Err: err}, nostr.Filters{span}})
	a.rest.start(longestRoomRest)
	a.forget(span)
}

func (a *account) forget(f nostr.Filter) {
	a.assumed = match.Without(a.assumed, f)
	a.revise(func(fetched nostr.Filters) nostr.Filters { return match.Without(fetched, f) })
}

// ready returns the part of todo that need not wait for a rest to end.
func (a *account) ready() (tasks []Want) {
	if slices.ContainsFunc(a.gaps, isRefusal) {
		return nil
	}
	var paused nostr.Filters
	for _, g := range a.gaps {
		paused = append(paused, g.left...)
	}
	for _, w := range a.todo {
		if w.Filter.Limit == 0 || match.Without(nostr.Filters{w.Filter}, paused...) != nil {
			tasks = append(tasks, w.outside(paused)...)
		}
	}
	return tasks
}
