package input

import (
	"cmp"
	"slices"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/below/option"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// What a result may ask of its pile once the resolver has returned.

// SetAside adds events that cannot count, and that share no author with the
// pile's own. They are not read until a result asks about them; why is then
// called for each, and must not answer [Wanted].
func (in *Events) SetAside(events []*nostr.Event, why func(*nostr.Event) moot.Reason) {
	in.input = sync.OnceValue(func() *Events {
		aside := New(events, in.fixed())
		aside.Select(why)
		return aside
	})
}

// HasAuthor reports whether the key signed any of the events. Its first call
// checks every signature.
func (in *Events) HasAuthor(key string) bool {
	return in != nil && (in.authors()[key] || in.input != nil && in.input().HasAuthor(key))
}

func (in *Events) listAuthors() map[string]bool {
	errs := make([]error, len(in.events))
	if !in.Verified() {
		errs = option.Apply(in.opts).Verdicts.Verify(in.events, moot.VerifyAll)
	}
	authors := map[string]bool{}
	for i, ev := range in.events {
		if errs[i] == nil {
			authors[ev.PubKey] = true
		}
	}
	return authors
}

// Check judges one more event against the versions and deletions in the pile.
// It returns nil if the event stands.
func (in *Events) Check(ev *nostr.Event) *moot.Rejection {
	if err := wire.CheckSize(ev); err != nil {
		return &moot.Rejection{Event: ev, Reason: moot.ReasonForged, Err: err}
	}
	if in == nil {
		in = New(nil, nil)
	}
	group := append(in.related(ev), ev)
	_, dropped := moot.Current(group, append(slices.Clip(in.opts), func(s *option.Set) { s.Verdicts = nil })...)
	if i := slices.IndexFunc(dropped, func(r moot.Rejection) bool { return r.Event == ev }); i >= 0 {
		return &dropped[i]
	}
	return nil
}

// related returns the events that could replace or delete ev.
func (in *Events) related(ev *nostr.Event) (events []*nostr.Event) {
	if in.input != nil {
		events = in.input().related(ev)
	}
	related := in.links.collector()
	related.add(ev)
	for _, i := range related.found {
		if in.events[i].ID != ev.ID {
			events = append(events, in.events[i])
		}
	}
	return events
}

// Ignored lists everything that did not count, newest first. Its first call
// checks the signatures that the resolver had no need of, so that a forgery is
// never listed as somebody's event. A nil pile has ignored nothing.
func (in *Events) Ignored() []moot.Rejection {
	if in == nil {
		return nil
	}
	return slices.Clone(in.ignored())
}

func (in *Events) listIgnored() []moot.Rejection {
	labels := map[*nostr.Event]moot.Reason{}
	for i, ev := range in.events {
		if in.status[i] > settled {
			labels[ev] = in.labels[in.status[i]]
		}
	}
	standing := in.Select(func(*nostr.Event) moot.Reason { return Wanted })
	// What is left is the deletions that name nothing of their author's.
	var idle []*nostr.Event
	for i, ev := range in.events {
		if in.status[i] != settled {
			idle = append(idle, ev)
		}
	}
	idle, all := moot.Current(idle, in.fixed()...)
	for _, ev := range slices.Concat(standing, idle) {
		all = append(all, moot.Rejection{Event: ev, Reason: cmp.Or(labels[ev], moot.ReasonUnrelated)})
	}
	all = append(all, in.rejected...)
	if in.input != nil {
		all = append(all, in.input().ignored()...)
	}
	slices.SortStableFunc(all, func(a, b moot.Rejection) int {
		if c := wire.TotalOrder(a.Event, b.Event); c != 0 {
			return c
		}
		return cmp.Compare(a.Reason, b.Reason)
	})
	return all
}
