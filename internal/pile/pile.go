// Package pile is the frame of every resolver: it hands out the events that
// stand, checks only the signatures that matter, and keeps the record of what
// was set aside.
//
//	p := pile.New(events, opts)
//	taken := p.Take(func(ev *nostr.Event) moot.Reason { ... })
//	members := pile.Parse(p, taken, ParseMember)
//
// The result keeps p, and its Ignored method returns p.Ignored().
package pile

import (
	"iter"
	"slices"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/option"
)

// Wanted is the answer of a [Pile.Take] predicate for an event that may count.
const Wanted moot.Reason = ""

// A Pile is a resolver's input. Once the resolver returns, it is safe for
// concurrent use.
type Pile struct {
	events []*nostr.Event
	opts   []moot.Option
	now    nostr.Timestamp
	links  links

	status   []status      // by event
	labels   []moot.Reason // what a status above settled stands for
	rejected []moot.Rejection

	aside   func() *Pile // nil unless SetAside was called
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
func New(events []*nostr.Event, opts []moot.Option) *Pile {
	p := &Pile{
		events: slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool { return ev == nil }),
		opts:   slices.Clone(opts),
		now:    option.Apply(opts).Now(),
		labels: []moot.Reason{waiting: moot.ReasonUnrelated, settled: Wanted},
	}
	p.status = make([]status, len(p.events))
	p.links = link(p.events)
	p.ignored, p.authors = sync.OnceValue(p.listIgnored), sync.OnceValue(p.listAuthors)
	return p
}

// Now returns the time at which the pile is resolved.
func (p *Pile) Now() nostr.Timestamp { return p.now }

// Verified reports whether signatures are assumed to hold.
func (p *Pile) Verified() bool { return option.Apply(p.opts).Verified }

// Claims returns every event, unchecked. They may only steer which events a
// later Take asks for.
func (p *Pile) Claims() []*nostr.Event { return p.events }

// Take returns the events that stand and that want answers with [Wanted],
// newest first. Each is handed out once, and a deletion never. Any other answer but
// ReasonUnrelated is why the event is ignored, unless a later Take wants it.
//
// want sees unchecked events, and must judge each by itself. Take brings in the
// other versions and the deletions of what it wants, so the result is as if
// the whole pile had gone through moot.Current first. It costs a pass over the
// pile: call it once for each stage, not for each item.
func (p *Pile) Take(want func(*nostr.Event) moot.Reason) []*nostr.Event {
	return p.take(want, p.fixed())
}

// TakeUnsorted is [Pile.Take] for work whose result does not depend on the order.
// The pile's own order is usually that of memory, and several times faster to walk.
func (p *Pile) TakeUnsorted(want func(*nostr.Event) moot.Reason) []*nostr.Event {
	return p.take(want, append(p.fixed(), func(s *option.Set) { s.InputOrder = true }))
}

// TakeEveryVersion is [Pile.Take] without the rule that a newer version replaces an older.
func (p *Pile) TakeEveryVersion(want func(*nostr.Event) moot.Reason) []*nostr.Event {
	return p.take(want, append(p.fixed(), func(s *option.Set) { s.EveryVersion = true }))
}

func (p *Pile) take(want func(*nostr.Event) moot.Reason, opts []moot.Option) []*nostr.Event {
	var chosen []*nostr.Event
	related := p.links.collector()
	for i, ev := range p.events {
		if p.status[i] == settled {
			continue
		}
		switch reason := want(ev); reason {
		case Wanted:
			if ev.Kind == moot.KindDeletion {
				continue
			}
			if chosen == nil {
				chosen = make([]*nostr.Event, 0, len(p.events)-i)
			}
			chosen = append(chosen, ev)
			p.status[i] = settled
			related.add(ev)
		case moot.ReasonUnrelated:
		default:
			p.status[i] = p.label(reason)
		}
	}

	// A bystander is there only to judge the chosen, and is not handed out.
	// Of what is settled, only a deletion can bear on anything further.
	bystanders := map[*nostr.Event][]int{}
	for _, i := range slices.Compact(slices.Sorted(slices.Values(related.found))) {
		if ev := p.events[i]; p.status[i] != settled || ev.Kind == moot.KindDeletion {
			bystanders[ev], chosen = append(bystanders[ev], i), append(chosen, ev)
		}
	}
	// settle settles one copy of a bystander, and reports whether that is news.
	settle := func(ev *nostr.Event) bool {
		i := bystanders[ev][0]
		was := p.status[i]
		bystanders[ev], p.status[i] = bystanders[ev][1:], settled
		return was != settled
	}
	kept, dropped := moot.Current(chosen, opts...)
	for _, r := range dropped {
		if _, ok := bystanders[r.Event]; !ok || settle(r.Event) {
			p.rejected = append(p.rejected, r)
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
func (p *Pile) TakeAt(a moot.Address) *nostr.Event {
	taken := p.Take(func(ev *nostr.Event) moot.Reason {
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

func (p *Pile) fixed() []moot.Option { return append(slices.Clip(p.opts), moot.At(p.now)) }

// label interns a reason. Reasons are constants, so there are few.
func (p *Pile) label(reason moot.Reason) status {
	i := slices.Index(p.labels, reason)
	if i < 0 {
		i, p.labels = len(p.labels), append(p.labels, reason)
	}
	return status(i)
}

// Reject sets aside an event that Take handed out: that pointer, not a model's
// Event. err may be nil.
func (p *Pile) Reject(ev *nostr.Event, reason moot.Reason, err error) {
	p.rejected = append(p.rejected, moot.Rejection{Event: ev, Reason: reason, Err: err})
}

// Each yields taken events with their models, and rejects those that parse cannot read.
func Each[T any](p *Pile, events []*nostr.Event, parse func(*nostr.Event) (T, error)) iter.Seq2[*nostr.Event, T] {
	return func(yield func(*nostr.Event, T) bool) {
		for _, ev := range events {
			if m, err := parse(ev); err != nil {
				p.Reject(ev, moot.ReasonUnreadable, err)
			} else if !yield(ev, m) {
				return
			}
		}
	}
}

// Parse collects the models of [Each].
func Parse[T any](p *Pile, events []*nostr.Event, parse func(*nostr.Event) (T, error)) []T {
	var models []T
	for _, m := range Each(p, events, parse) {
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
