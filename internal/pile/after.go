package pile

import (
	"cmp"
	"slices"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// What a result may ask of its pile once the resolver has returned.

// SetAside adds events that cannot count, and that share no author with the
// pile's own. They are not read until a result asks about them; why is then
// called for each, and must not answer [Wanted].
func (p *Pile) SetAside(events []*nostr.Event, why func(*nostr.Event) moot.Reason) {
	p.aside = sync.OnceValue(func() *Pile {
		aside := New(events, p.fixed())
		aside.Take(why)
		return aside
	})
}

// HasAuthor reports whether the key signed any of the events. Its first call
// checks every signature.
func (p *Pile) HasAuthor(key string) bool {
	return p != nil && (p.authors()[key] || p.aside != nil && p.aside().HasAuthor(key))
}

func (p *Pile) listAuthors() map[string]bool {
	errs := make([]error, len(p.events))
	if !p.Verified() {
		errs = moot.VerifyAll(p.events)
	}
	authors := map[string]bool{}
	for i, ev := range p.events {
		if errs[i] == nil {
			authors[ev.PubKey] = true
		}
	}
	return authors
}

// Check judges one more event against the versions and deletions in the pile.
// It returns nil if the event stands.
func (p *Pile) Check(ev *nostr.Event) *moot.Rejection {
	if err := wire.CheckSize(ev); err != nil {
		return &moot.Rejection{Event: ev, Reason: moot.ReasonForged, Err: err}
	}
	if p == nil {
		p = New(nil, nil)
	}
	group := append(p.related(ev), ev)
	_, dropped := moot.Current(group, p.opts...)
	if i := slices.IndexFunc(dropped, func(r moot.Rejection) bool { return r.Event == ev }); i >= 0 {
		return &dropped[i]
	}
	return nil
}

// related returns the events that could replace or delete ev.
func (p *Pile) related(ev *nostr.Event) (events []*nostr.Event) {
	if p.aside != nil {
		events = p.aside().related(ev)
	}
	related := p.links.collector()
	related.add(ev)
	for _, i := range related.found {
		if p.events[i].ID != ev.ID {
			events = append(events, p.events[i])
		}
	}
	return events
}

// Ignored lists everything that did not count, newest first. Its first call
// checks the signatures that the resolver had no need of, so that a forgery is
// never listed as somebody's event. A nil pile has ignored nothing.
func (p *Pile) Ignored() []moot.Rejection {
	if p == nil {
		return nil
	}
	return slices.Clone(p.ignored())
}

func (p *Pile) listIgnored() []moot.Rejection {
	labels := map[*nostr.Event]moot.Reason{}
	for i, ev := range p.events {
		if p.status[i] > settled {
			labels[ev] = p.labels[p.status[i]]
		}
	}
	standing := p.Take(func(*nostr.Event) moot.Reason { return Wanted })
	// What is left is the deletions that name nothing of their author's.
	var idle []*nostr.Event
	for i, ev := range p.events {
		if p.status[i] != settled {
			idle = append(idle, ev)
		}
	}
	idle, all := moot.Current(idle, p.fixed()...)
	for _, ev := range slices.Concat(standing, idle) {
		all = append(all, moot.Rejection{Event: ev, Reason: cmp.Or(labels[ev], moot.ReasonUnrelated)})
	}
	all = append(all, p.rejected...)
	if p.aside != nil {
		all = append(all, p.aside().ignored()...)
	}
	slices.SortStableFunc(all, func(a, b moot.Rejection) int {
		if c := wire.TotalOrder(a.Event, b.Event); c != 0 {
			return c
		}
		return cmp.Compare(a.Reason, b.Reason)
	})
	return all
}
