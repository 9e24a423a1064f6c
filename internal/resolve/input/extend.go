package input

import (
	"math"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
)

// A result's With method takes further events. Most are ordinary posts, which bear
// on no other event. Those go into a short list beside the input, which the old
// and the new result share. For anything else, With resolves again.

// A summary is what adding needs to know of the input. It is made on first use.
type summary struct {
	byID      map[string]*nostr.Event // of those that claim an id, one that has it
	changesAt nostr.Timestamp         // when an event next expires or becomes due
	derived   map[string]bool
}

func (in *Events) summarise() summary {
	s := summary{make(map[string]*nostr.Event, len(in.events)), math.MaxInt64, map[string]bool{}}
	for _, ev := range in.events[in.given:] {
		s.derived[ev.ID] = true
	}
	for _, ev := range in.events {
		s.changesAt = min(s.changesAt, NextChange(ev, *in.set.Clock))
		if s.byID[ev.ID] == nil || hasItsID(ev) {
			s.byID[ev.ID] = ev
		}
	}
	return s
}

func hasItsID(ev *nostr.Event) bool { return wire.CheckShape(ev) == nil && ev.CheckID() }

// Lookup returns the event that has an id, or nil. Its signature may be forged, but
// its tags and content are what the id stands for.
func (in *Events) Lookup(id string) *nostr.Event {
	if ev := in.summary().byID[id]; ev != nil && (in.Verified() || hasItsID(ev)) {
		return ev
	}
	return in.Added(id)
}

// Fresh returns those of the events that are valid and not yet in the input, each once.
func (in *Events) Fresh(events []*nostr.Event) (fresh []*nostr.Event) {
	known, seen := in.summary().byID, map[string]bool{}
	events = slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool {
		return ev == nil || in.Added(ev.ID) != nil || known[ev.ID] != nil && !in.summary().derived[ev.ID] && in.valid([]*nostr.Event{known[ev.ID]}) != nil
	})
	for i, err := range moot.VerifyAll(events) {
		if err == nil && !seen[events[i].ID] {
			seen[events[i].ID] = true
			fresh = append(fresh, events[i])
		}
	}
	return fresh
}

// Add returns the input with fresh events beside it. judge gives the reason to
// ignore each, or "", and says whether that is all that the event changes. If not,
// Add reports false, and the caller must resolve [Events.With] instead.
func (in *Events) Add(fresh []*nostr.Event, judge func(*nostr.Event, nostr.Timestamp) (moot.Reason, bool)) (*Events, bool) {
	s, now := in.summary(), in.Later()
	next := &Events{shared: in.shared, added: slices.Clone(in.added), now: now, changesAt: min(in.changesAt, s.changesAt)}
	// The list is searched from end to end, so it stays short beside the input.
	tooLong := len(in.added)+len(fresh) > max(256, len(in.events)/50)
	if tooLong || now < in.now || now >= next.changesAt || in.set.Newest > 0 {
		return nil, false
	}
	for _, ev := range fresh {
		if wire.IsDeletion(ev) || !moot.AddressOf(ev).IsZero() || ev.CreatedAt < in.set.Since ||
			s.byID[ev.ID] != nil || in.index.related(ev) != nil {
			return nil, false
		}
		reason, alone := judge(ev, now)
		if _, dropped := moot.Current([]*nostr.Event{ev}, moot.AssumeVerified(), moot.At(now)); !alone || dropped != nil {
			return nil, false
		}
		next.added = append(next.added, moot.Rejection{Event: ev, Reason: reason})
		next.changesAt = min(next.changesAt, NextChange(ev, now))
	}
	return next, true
}

// With returns every event, the fresh ones too, and the options to resolve them with.
func (in *Events) With(fresh []*nostr.Event) ([]*nostr.Event, []moot.Option) {
	all := append(make([]*nostr.Event, 0, len(in.events)+len(in.added)+len(fresh)), in.events[:in.given]...)
	for _, r := range in.added {
		all = append(all, r.Event)
	}
	set := in.set
	set.Clock = in.clock
	return append(all, fresh...), []moot.Option{func(s *option.Set) { *s = set }}
}

// Added returns the event with the id if [Events.Add] added it, or nil.
func (in *Events) Added(id string) *nostr.Event {
	if i := slices.IndexFunc(in.added, func(r moot.Rejection) bool { return r.Event.ID == id }); i >= 0 {
		return in.added[i].Event
	}
	return nil
}

// AddedIf returns the events that [Events.Add] added and that pass the test.
func (in *Events) AddedIf(test func(*nostr.Event) bool) (events []*nostr.Event) {
	for _, r := range in.added {
		if test(r.Event) {
			events = append(events, r.Event)
		}
	}
	return events
}

// AddedWith returns the events that [Events.Add] added with a reason, newest first.
// The reason of those that count is "".
func (in *Events) AddedWith(reason moot.Reason) (events []*nostr.Event) {
	if in == nil {
		return nil
	}
	for _, r := range in.added {
		if r.Reason == reason {
			events = append(events, r.Event)
		}
	}
	slices.SortFunc(events, wire.NewestFirst)
	return events
}

// Merge merges two lists that are newest first. It may return one of them.
func Merge[T any](long, short []T, event func(T) *nostr.Event) []T {
	if len(short) == 0 {
		return long
	}
	merged := make([]T, 0, len(long)+len(short))
	for _, item := range short {
		i, _ := slices.BinarySearchFunc(long, item, func(a, b T) int { return wire.NewestFirst(event(a), event(b)) })
		merged, long = append(append(merged, long[:i]...), item), long[i:]
	}
	return append(merged, long...)
}

// Itself is the event function for a list of events.
func Itself(ev *nostr.Event) *nostr.Event { return ev }
