// Package input is the frame of every resolver. It hands out the events that are
// current, verifies only those, and records why the others were ignored.
//
//	in := input.New(events, opts)
//	selected := in.Select(func(ev *nostr.Event) moot.Reason { ... })
//	members := input.Parse(in, selected, ParseMember)
//
// The result keeps in, and its Ignored method returns in.Ignored().
package input

import (
	"iter"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/option"
)

// Events is a resolver's input. Once the resolver returns, it is safe for
// concurrent use.
type Events struct {
	*shared
	now nostr.Timestamp

	// These are for [Events.Add].
	added     []moot.Rejection // with no reason where the event counts
	changesAt nostr.Timestamp
}

// shared is what an input has in common with those that are made from it.
type shared struct {
	events []*nostr.Event
	opts   []moot.Option // with the clock fixed
	set    option.Set
	clock  *nostr.Timestamp // as the caller gave it
	index  *index
	given  int // how many of the events are not derived

	status   []status      // by event
	labels   []moot.Reason // by status
	skipped  []skipped
	rejected []moot.Rejection
	removals map[moot.Address]*Removal

	summary func() summary
	ignored func() []moot.Rejection
	facts   sync.Map // by event
	signers sync.Map // by key: whether it signed any of the events
}

// A status is waiting, judged, or waiting with a reason to give if it stays so.
type status uint8

const (
	waiting status = iota
	judged
)

// New makes an input and fixes its clock.
func New(events []*nostr.Event, opts []moot.Option) *Events {
	set := option.Apply(opts)
	in := &Events{now: set.Now(), changesAt: math.MaxInt64, shared: &shared{
		events: slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool { return ev == nil }),
		labels: []moot.Reason{waiting: moot.ReasonUnrelated, judged: Wanted},
		clock:  set.Clock, removals: map[moot.Address]*Removal{},
	}}
	set.Clock, set.Progress = new(in.now), nil
	if set.Verdicts == nil && !set.Verified {
		set.Verdicts = &option.Verdicts{}
	}
	in.set, in.opts = set, []moot.Option{func(s *option.Set) { *s = set }}
	in.given = len(in.events)
	in.status = make([]status, len(in.events))
	in.index = newIndex(in.events)
	in.ignored, in.summary = sync.OnceValue(in.listIgnored), sync.OnceValue(in.summarise)
	return in
}

// NewWithDerived is [New] with further events that were found inside the others.
// [Events.With] leaves those out, since what they were found in may be deleted.
func NewWithDerived(events, derived []*nostr.Event, opts []moot.Option) *Events {
	in := New(slices.Concat(events, derived), opts)
	in.given -= len(derived)
	return in
}

// Now returns the time at which the input is resolved.
func (in *Events) Now() nostr.Timestamp { return in.now }

// Options returns the sum of the options.
func (in *Events) Options() option.Set { return in.set }

// Verified reports whether signatures are assumed to be valid.
func (in *Events) Verified() bool { return in.set.Verified }

// Unverified returns every event. They may only steer which events a later
// Select asks for.
func (in *Events) Unverified() []*nostr.Event { return in.events }

// UnverifiedBy yields those of [Events.Unverified] that claim an author.
func (in *Events) UnverifiedBy(key string) iter.Seq[*nostr.Event] {
	return func(yield func(*nostr.Event) bool) {
		for i := range in.index.by(key) {
			if !yield(in.events[i]) {
				return
			}
		}
	}
}

// Reject ignores an event that Select handed out: that pointer, not a model's
// Event. err may be nil.
func (in *Events) Reject(ev *nostr.Event, reason moot.Reason, err error) {
	in.rejected = append(in.rejected, moot.Rejection{Event: ev, Reason: reason, Err: err})
}

// Each yields selected events with their models, and rejects those that parse cannot read.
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
	n := sort.Search(len(feed), func(i int) bool { return event(feed[i]).CreatedAt < in.set.Since })
	if in.set.Newest > 0 {
		n = min(n, in.set.Newest)
	}
	for _, item := range feed[n:] {
		in.Reject(event(item), moot.ReasonStale, nil)
	}
	return feed[:n]
}
