package live

import (
	"context"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/sync/wait"
	"github.com/nostrmoot/moot/internal/wire"
)

// spareLimit is how much a view keeps of the events that do not count.
var spareLimit = size{2000, 4 << 20}

// A test tells whether an arriving event may count for one need.
type test struct {
	need
	matches func(*nostr.Event) bool
}

// accept takes a relay's events, and returns how many are valid.
func (r *replica) accept(relay int, events []*nostr.Event, live bool) (valid int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var fresh []*nostr.Event
	for _, ev := range events {
		if e := r.events.byID[ev.ID]; e == nil {
			fresh = append(fresh, ev)
		} else {
			r.setAbsent(e, relay, false)
			valid++
		}
	}
	var arrivals []*nostr.Event
	for i, err := range moot.VerifyAll(fresh) {
		if err == nil {
			if valid++; !live || !r.delay(fresh[i]) {
				arrivals = append(arrivals, fresh[i])
			}
		}
	}
	r.add(arrivals, live)
	return valid
}

// add adds valid events, and leaves those for which there is no room to be fetched later.
func (r *replica) add(events []*nostr.Event, live bool) {
	var refused []*nostr.Event
	for _, ev := range events {
		switch room := r.roomFor(ev); {
		case r.events.byID[ev.ID] != nil:
		case room == spare || r.events.hasRoom(room, ev, r.cfg.limit):
			r.insert(ev, room, live)
		case !r.events.isSuperseded(ev):
			refused = append(refused, ev)
		}
	}
	if refused != nil {
		r.changes.needsLoad, r.flooded = r.changes.needsLoad || !r.flooded, true
		for _, f := range r.followers {
			f.TurnAway(refused, errFull)
		}
	}
	if r.trim(); r.changes.needsLoad || r.changes.arrived != nil {
		wait.Signal(r.wake)
	}
}

// addOwn takes an event that the view has published, for which there is always room.
func (r *replica) addOwn(ev *nostr.Event) {
	if e := r.events.byID[ev.ID]; e == nil {
		r.insert(ev, r.roomFor(ev), true)
	} else if e.dropped {
		r.setAbsent(e, e.absent[0], false)
	}
}

func (r *replica) roomFor(ev *nostr.Event) (best room) {
	for _, t := range r.tests {
		if room := r.events.roomOf(ev, t.need); room > best && t.matches(ev) {
			best = room
		}
	}
	return best
}

func (r *replica) insert(ev *nostr.Event, room room, live bool) {
	e := &entry{Event: ev, arrived: r.arrivals.Add(1), room: room}
	if r.events.add(e); room != spare {
		r.save(e)
		r.nextAt = min(r.nextAt, input.NextChange(ev, nostr.Now()))
	}
	if !live {
		r.changes.needsLoad = true
	} else if room != spare {
		r.changes.arrived = append(r.changes.arrived, ev)
	}
}

// save saves an event. Once a room has had to let go of an address's old versions, it
// gets one saved an hour, or anyone could fill the store with edits.
func (r *replica) save(e *entry) {
	a := moot.AddressOf(e.Event)
	if at, churns := r.events.churning[a]; churns {
		if time.Since(at) < time.Hour || r.events.isSuperseded(e.Event) {
			return
		}
		r.events.churning[a] = time.Now()
	}
	e.saved = true
	r.disk.save(e.Event)
}

// restore reads events from the store, and reports whether any is new.
func (r *replica) restore(ctx context.Context, f nostr.Filter) (found bool, err error) {
	events, err := r.cfg.store.QuerySync(ctx, f)
	if len(events) > len(r.events.byID) {
		larger := make(map[string]*entry, len(events)+len(r.events.byID)) // one allocation, where growing would make many
		maps.Copy(larger, r.events.byID)
		r.events.byID = larger
	}
	r.events.main.entries = slices.Grow(r.events.main.entries, len(events))
	now := r.arrivals.Add(1)
	for _, ev := range events {
		if ev != nil && r.events.byID[ev.ID] == nil {
			r.events.add(&entry{Event: ev, arrived: now, room: forAnyone, saved: true}) // until tidy sorts it
			found = true
		}
	}
	return found, err
}

// tidy sorts the events into rooms anew, by the needs of the last load.
func (r *replica) tidy(loadedAt nostr.Timestamp) {
	r.tests, r.nextAt, r.changes.checkpointDue = nil, math.MaxInt64, true
	r.changes.absences = r.changes.absences || r.lost != nil // a new version may have come
	var strangers size
	for _, n := range r.needs {
		f := n.filter
		found := r.events.find(f)
		if f.Limit > 0 && len(found) == f.Limit {
			f.Since = &slices.MaxFunc(found, wire.NewestFirst).CreatedAt
		}
		for _, ev := range found {
			e := r.events.byID[ev.ID]
			if n.admits(ev.PubKey) {
				if e.asked = max(e.asked, r.events.roomOf(ev, n)); !e.saved {
					r.save(e)
				}
			} else if f.Limit > 0 && e.asked == spare {
				// Within a limit even a stranger's event is needed, since it takes up a place.
				e.asked = forAnyone
				strangers.add(ev, 1)
			}
		}
		if f.Until != nil && *f.Until >= loadedAt-1 {
			f.Until = nil // it may move with the clock
		}
		matches := match.Filter(f)
		r.tests = append(r.tests, test{n, func(ev *nostr.Event) bool { return matches(ev) && n.admits(ev.PubKey) }})
	}
	if !r.byAuthor && strangers.exceeds(size{spareLimit.events / 4, spareLimit.bytes / 4}, 1) {
		r.byAuthor, r.changes.needsLoad = true, true
		wait.Signal(r.wake)
	}
	r.events.resettle(r.cfg.limit)
	if !r.flooded && r.events.rooms[forFeed].exceeds(r.cfg.limit, 2) { // as it was read from the store
		r.flooded, r.changes.needsLoad = true, true
	}
	for _, e := range r.events.main.entries {
		r.nextAt = min(r.nextAt, input.NextChange(e.Event, loadedAt))
	}
	r.trim()
}

// trim forgets the older half of the spare events when they are too many. While
// history is coming in, it is not yet known who the members are.
func (r *replica) trim() {
	// They may all come to count at once, so they are within the view's limit too.
	held, limit := &r.events.rooms[spare], size{min(spareLimit.events, r.cfg.limit.events), min(spareLimit.bytes, r.cfg.limit.bytes)}
	if held.exceeds(limit, 1) && (r.changes.needsLoad || r.isFetching()) {
		limit = r.cfg.limit
	}
	if held.exceeds(limit, 1) {
		half := size{limit.events / 2, limit.bytes / 2}
		r.events.take(&r.events.spare, func(*entry) bool { return held.exceeds(half, 1) })
		for _, f := range r.followers {
			f.ForgetStrangers()
		}
	}
}
