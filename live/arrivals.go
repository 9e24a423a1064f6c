package live

import (
	"context"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/match"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// spareLimit is how much a view keeps of the events that do not count.
var spareLimit = size{2000, 4 << 20}

// A test tells whether an arriving event may count for one need.
type test struct {
	matches func(*nostr.Event) bool
	open    bool // anyone can write such an event
}

// accept takes a relay's events, and returns how many are valid.
func (r *replica) accept(from *follower, events []*nostr.Event, live bool) (valid int) {
	r.loading.Lock()
	defer r.loading.Unlock()
	r.mu.Lock()
	var fresh []*nostr.Event
	for _, ev := range events {
		if e := r.events.byID[ev.ID]; e == nil {
			fresh = append(fresh, ev)
		} else {
			e.absent = slices.DeleteFunc(e.absent, func(f *follower) bool { return f == from })
			valid++
		}
	}
	r.mu.Unlock()
	errs := moot.VerifyAll(fresh)

	r.mu.Lock()
	defer r.mu.Unlock()
	for i, ev := range fresh {
		if errs[i] == nil {
			valid++
			if !live || !r.delay(from, ev) {
				from.overflowed = !r.add(ev, live) || from.overflowed
			}
		}
	}
	r.trim()
	if r.changes.needsLoad || r.changes.arrived != nil || from.overflowed {
		page.Signal(r.wake)
	}
	return valid
}

// addOwn takes an event that the view has published, and returns its number.
func (r *replica) addOwn(ev *nostr.Event) int {
	r.loading.Lock()
	defer r.loading.Unlock()
	r.mu.Lock()
	defer r.mu.Unlock()
	r.add(ev, true)
	if ev.Kind == moot.KindDeletion {
		r.disk.save(ev) // even if nothing asks for it yet: the relay may not keep it
	}
	r.changes.count++
	r.changes.urgent = true
	page.Signal(r.wake)
	return r.changes.count
}

// add adds a valid event, unless the view is full.
func (r *replica) add(ev *nostr.Event, live bool) bool {
	if r.events.byID[ev.ID] != nil {
		return true
	}
	room := 0 // in multiples of the limit
	for _, t := range r.tests {
		if room < 2 && t.matches(ev) {
			room = 2
			if t.open {
				room = 1
			}
		}
	}
	if room > 0 && r.events.main.size.exceeds(r.cfg.limit, room) {
		return false
	}
	r.events.add(&entry{Event: ev, arrived: time.Now(), spare: room == 0, saved: room > 0})
	if room > 0 {
		r.disk.save(ev)
		r.nextAt = min(r.nextAt, input.NextChange(ev, nostr.Now()))
	}
	if !live {
		r.changes.needsLoad = true
	} else if room > 0 {
		r.changes.arrived = append(r.changes.arrived, ev)
	}
	return true
}

// restore reads events from the store, and reports whether any is new.
func (r *replica) restore(ctx context.Context, f nostr.Filter) (found bool, err error) {
	events, err := r.cfg.store.QuerySync(ctx, f)
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(events) > len(r.events.byID) {
		larger := make(map[string]*entry, len(events)+len(r.events.byID)) // one allocation, where growing would make many
		maps.Copy(larger, r.events.byID)
		r.events.byID = larger
	}
	r.events.main.entries = slices.Grow(r.events.main.entries, len(events))
	now := time.Now()
	for _, ev := range events {
		if ev != nil && r.events.byID[ev.ID] == nil {
			r.events.add(&entry{Event: ev, arrived: now, saved: true})
			found = true
		}
	}
	return found, err
}

// tidy sorts the events anew, by the needs of the last load, into those that may
// count and the spare ones.
func (r *replica) tidy(loadedAt nostr.Timestamp) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.tests, r.nextAt = nil, math.MaxInt64
	for _, f := range r.followers {
		f.noted = false
	}
	var strangers size
	for _, n := range r.needs {
		f, authors := n.filter, n.authors
		found := r.events.find(f)
		if f.Limit > 0 && len(found) == f.Limit {
			f.Since = &slices.MaxFunc(found, wire.NewestFirst).CreatedAt
		}
		for _, ev := range found {
			e := r.events.byID[ev.ID]
			if authors == nil || authors[ev.PubKey] {
				if e.asked = true; !e.saved {
					e.saved = true
					r.disk.save(ev)
				}
			} else if f.Limit > 0 && !e.asked {
				// Within a limit even a stranger's event is needed, since it takes up a place.
				e.asked = true
				strangers.add(ev, 1)
			}
		}
		matches := match.Filter(f)
		r.tests = append(r.tests, test{
			matches: func(ev *nostr.Event) bool { return matches(ev) && (authors == nil || authors[ev.PubKey]) },
			open:    authors == nil && f.Authors == nil && f.IDs == nil,
		})
	}
	if strangers.exceeds(size{spareLimit.events / 4, spareLimit.bytes / 4}, 1) {
		r.crowded, r.changes.needsLoad = true, true
		page.Signal(r.wake)
	}
	unasked := r.events.take(&r.events.main, func(e *entry) bool { return !e.asked })
	for _, e := range slices.Concat(unasked, r.events.take(&r.events.spare, func(e *entry) bool { return e.asked })) {
		e.spare = !e.asked
		r.events.add(e)
	}
	for _, e := range r.events.main.entries {
		e.asked, r.nextAt = false, min(r.nextAt, input.NextChange(e.Event, loadedAt))
	}
	r.trim()
}

// trim forgets the older half of the spare events when they are too many. While
// history is coming in, it is not yet known who the members are.
func (r *replica) trim() {
	spare, limit := &r.events.spare, spareLimit
	if r.isFetching() || r.changes.needsLoad {
		limit = r.cfg.limit
	}
	if spare.size.exceeds(limit, 1) {
		half := size{limit.events / 2, limit.bytes / 2}
		r.events.take(spare, func(*entry) bool { return spare.size.exceeds(half, 1) })
		r.lossy = true
	}
}

// compared notes which of a filter's events a relay lacked when it was asked at a
// time. An event that every relay lacks is dropped, unless it is a deletion.
func (r *replica) compared(from *follower, f nostr.Filter, asked time.Time, lacks func(id string) bool) {
	if r.cfg.keepDropped {
		return
	}
	r.loading.Lock()
	defer r.loading.Unlock()
	r.mu.Lock()
	defer r.mu.Unlock()
	dropped := false
	isDropped := func(e *entry) bool { return len(e.absent) == len(r.followers) }
	for _, ev := range r.events.find(f) {
		e := r.events.byID[ev.ID]
		e.absent = slices.DeleteFunc(e.absent, func(f *follower) bool { return f == from })
		if ev.Kind != moot.KindDeletion && !e.arrived.After(asked) && lacks(ev.ID) {
			e.absent = append(e.absent, from)
			dropped = dropped || isDropped(e)
		}
	}
	if dropped {
		r.events.take(&r.events.main, isDropped)
		r.events.take(&r.events.spare, isDropped)
		r.changes.needsLoad = true
		page.Signal(r.wake)
	}
}
