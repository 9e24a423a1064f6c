// Package pile is the frame of every resolver: it hands out the events that
// stand, checks only the signatures that matter, and keeps the record of what
// was set aside.
//
//	p := input.New(events, opts)
//	taken := p.Take(func(ev *nostr.Event) moot.Reason { ... })
//	members := input.Parse(p, taken, ParseMember)
//
// The result keeps p, and its Ignored method returns p.Ignored().
package input

import (
	"iter"
	"slices"
	"sort"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/below/option"
)

// Wanted is the answer of a [Pile.Take] predicate for an event that may count.
const Wanted moot.Reason = ""

// A Pile is a resolver's input. Once the resolver returns, it is safe for
// concurrent use.
type Events struct {
	events []*nostr.Event
	opts   []moot.Option
	now    nostr.Timestamp
	links  links

	status   []status      // by event
	labels   []moot.Reason // what a status above settled stands for
	rejected []moot.Rejection

	input   func() *Events // nil unless SetAside was called
	ignored func() []moot.Rejection
	authors func() map[string]bool
}

// A status is waiting, settled, or waiting with a label.
type status uint8

const (
	waiting status = iota
	settled
)

// New makes a pile and fixes its clock.
func New(events []*nostr.Event, opts []moot.Option) *Events {
	in := &Events{
		events: slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool { return ev == nil }),
		opts:   slices.Clone(opts),
		now:    option.Apply(opts).Now(),
		labels: []moot.Reason{waiting: moot.ReasonUnrelated, settled: Wanted},
	}
	in.status = make([]status, len(in.events))
	in.links = link(in.events)
	in.ignored, in.authors = sync.OnceValue(in.listIgnored), sync.OnceValue(in.listAuthors)
	return in
}

// Now returns the time at which the pile is resolved.
func (in *Events) Now() nostr.Timestamp { return in.now }

// Verified reports whether signatures are assumed to hold.
func (in *Events) Verified() bool { return option.Apply(in.opts).Verified }

// Claims returns every event, unchecked. They may only steer which events a
// later Take asks for.
func (in *Events) Unverified() []*nostr.Event { return in.events }

// Take returns the events that stand and that want answers with [Wanted],
// newest first. Each is handed out once, and a deletion never. Any other answer but
// ReasonUnrelated is why the event is ignored, unless a later Take wants it.
//
// want sees unchecked events, and must judge each by itself. Take brings in the
// other versions and the deletions of what it wants, so the result is as if
// the whole pile had gone through moot.Current first. It costs a pass over the
// pile: call it once for each stage, not for each item.
func (in *Events) Select(want func(*nostr.Event) moot.Reason) []*nostr.Event {
	return in.take(want, in.fixed())
}

// TakeUnsorted is [Pile.Take] for work whose result does not depend on the order.
// The pile's own order is usually that of memory, and several times faster to walk.
func (in *Events) SelectUnsorted(want func(*nostr.Event) moot.Reason) []*nostr.Event {
	return in.take(want, append(in.fixed(), func(s *option.Set) { s.InputOrder = true }))
}

// TakeEveryVersion is [Pile.Take] without the rule that a newer version replaces an older.
func (in *Events) SelectEveryVersion(want func(*nostr.Event) moot.Reason) []*nostr.Event {
	return in.take(want, append(in.fixed(), func(s *option.Set) { s.EveryVersion = true }))
}

func (in *Events) take(want func(*nostr.Event) moot.Reason, opts []moot.Option) []*nostr.Event {
	var chosen []*nostr.Event
	related := in.links.collector()
	for i, ev := range in.events {
		if in.status[i] == settled {
			continue
		}
		switch reason := want(ev); reason {
		case Wanted:
			if ev.Kind == moot.KindDeletion {
				continue
			}
			if chosen == nil {
				chosen = make([]*nostr.Event, 0, len(in.events)-i)
			}
			chosen = append(chosen, ev)
			in.status[i] = settled
			related.add(ev)
		case moot.ReasonUnrelated:
		default:
			in.status[i] = in.label(reason)
		}
	}

	// A bystander is there only to judge the chosen, and is not handed out.
	// Of what is settled, only a deletion can bear on anything further.
	bystanders := map[*nostr.Event][]int{}
	for _, i := range slices.Compact(slices.Sorted(slices.Values(related.found))) {
		if ev := in.events[i]; in.status[i] != settled || ev.Kind == moot.KindDeletion {
			bystanders[ev], chosen = append(bystanders[ev], i), append(chosen, ev)
		}
	}
	// settle settles one copy of a bystander, and reports whether that is news.
	settle := func(ev *nostr.Event) bool {
		i := bystanders[ev][0]
		was := in.status[i]
		bystanders[ev], in.status[i] = bystanders[ev][1:], settled
		return was != settled
	}
	kept, dropped := moot.Current(chosen, opts...)
	for _, r := range dropped {
		if _, ok := bystanders[r.Event]; !ok || settle(r.Event) {
			in.rejected = append(in.rejected, r)
		}
	}
	if len(bystanders) == 0 {
		return kept
	}
	return slices.DeleteFunc(kept, func(ev *nostr.Event) bool {
		_, ok := bystanders[ev]
		if ok && ev.Kind == moot.KindDeletion {
			settle(ev) // it has had its effect
		}
		return ok
	})
}

// TakeAt returns the version that stands at an address, or nil.
func (in *Events) SelectAt(a moot.Address) *nostr.Event {
	taken := in.Select(func(ev *nostr.Event) moot.Reason {
		return WantIf(ev.Kind == a.Kind && !a.IsZero() && moot.AddressOf(ev) == a)
	})
	if len(taken) == 0 {
		return nil
	}
	return taken[0]
}

// WantIf answers [Wanted] or ReasonUnrelated.
func WantIf(ok bool) moot.Reason {
	if ok {
		return Wanted
	}
	return moot.ReasonUnrelated
}

// WantFrom is [WantIf] for events that count only from trusted keys.
func WantFrom(trusted map[string]bool, ev *nostr.Event, ok bool) moot.Reason {
	if ok && !trusted[ev.PubKey] {
		return moot.ReasonUntrusted
	}
	return WantIf(ok)
}

func (in *Events) fixed() []moot.Option { return append(slices.Clip(in.opts), moot.At(in.now)) }

// label interns a reason. Reasons are constants, so there are few.
func (in *Events) label(reason moot.Reason) status {
	i := slices.Index(in.labels, reason)
	if i < 0 {
		i, in.labels = len(in.labels), append(in.labels, reason)
	}
	return status(i)
}

// Reject sets aside an event that Take handed out: that pointer, not a model's
// Event. err may be nil.
func (in *Events) Reject(ev *nostr.Event, reason moot.Reason, err error) {
	in.rejected = append(in.rejected, moot.Rejection{Event: ev, Reason: reason, Err: err})
}

// Each yields taken events with their models, and rejects those that parse cannot read.
func Each[T any](in *Events, events []*nostr.Event, parse func(*nostr.Event) (T, error)) iter.Seq2[*nostr.Event, T] {
	return func(yield func(*nostr.Event, T) bool) {
		for _, ev := range events {
			if m, err := parse(ev); err != nil {
				in.Reject(ev, moot.ReasonUnreadable, err)
			} else if !yield(ev, m) {
				return
			}
		}
	}
}

// Parse collects the models of [Each].
func Parse[T any](in *Events, events []*nostr.Event, parse func(*nostr.Event) (T, error)) []T {
	var models []T
	for _, m := range Each(in, events, parse) {
		if models == nil {
			models = make([]T, 0, len(events))
		}
		models = append(models, m)
	}
	return models
}

// Append is append for long lists of models, which are large: it doubles the
// room, where append would copy them five times over.
func Append[T any](list []T, m T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list))
	}
	return append(list, m)
}

// Set returns the values as a set, such as a list of trusted keys.
func Set[T comparable](values ...T) map[T]bool {
	set := make(map[T]bool, len(values))
	for _, v := range values {
		set[v] = true
	}
	return set
}

// Window returns the items of a feed, newest first, that moot.Newest and
// moot.Since let through, and rejects the rest.
func Window[T any](in *Events, feed []T, event func(T) *nostr.Event) []T {
	set := option.Apply(in.opts)
	n := sort.Search(len(feed), func(i int) bool { return event(feed[i]).CreatedAt < set.Since })
	if set.Newest > 0 {
		n = min(n, set.Newest)
	}
	for _, item := range feed[n:] {
		in.Reject(event(item), moot.ReasonStale, nil)
	}
	return feed[:n]
}
