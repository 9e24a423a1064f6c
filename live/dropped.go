package live

import (
	"errors"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/sync/follow"
	"github.com/nostrmoot/moot/internal/sync/wait"
	"github.com/nostrmoot/moot/internal/wire"
)

// A relay that lacks an event has not deleted it: relays prune, and are wiped and
// restored. But some apply a deletion and keep no record of it. Where a relay may
// be one of those, an event that every relay has dropped stops counting.

var (
	errLostSubject = errors.New("the relays have lost the definition, so the answer rests on the view's own copy")
	errLostMost    = errors.New("the relays have lost most of the events, so the answer rests on the view's own copy")
)

// absences is what a replica has made of the events that its relays lack.
type absences struct {
	forgets     bool  // some relay may swallow deletions
	doubting    bool  // the relays are being asked once more, before events are dropped
	lost        error // why what the relays lack still counts
	lostAt      time.Time
	savedLosses string // a hash of the note
}

// compared notes which of a filter's events a relay lacked when it was asked after so many arrivals.
func (r *replica) compared(relay int, f nostr.Filter, asked int64, lacks func(id string) bool) (some bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, ev := range r.events.main.index.Find(f) {
		if e := r.events.byID[ev.ID]; e.arrived <= asked && !wire.IsDeletion(ev) && !nostr.IsEphemeralKind(ev.Kind) {
			r.setAbsent(e, relay, lacks(ev.ID))
			some = some || lacks(ev.ID)
		}
	}
	return some
}

func (r *replica) setAbsent(e *entry, relay int, absent bool) {
	if slices.Contains(e.absent, relay) == absent {
		return
	}
	if absent {
		e.absent = append(e.absent, relay)
	} else {
		e.absent = slices.DeleteFunc(e.absent, func(other int) bool { return other == relay })
		r.changes.absences = r.changes.absences || e.spared || e.dropped
		e.spared = false
		r.setDropped(e, false)
	}
	if len(e.absent) == len(r.followers) || r.lost != nil {
		r.changes.absences = true
		wait.Signal(r.wake)
	}
}

func (r *replica) setDropped(e *entry, dropped bool) {
	if e.dropped != dropped {
		r.events.count(e, -1)
		e.dropped, r.changes.needsLoad = dropped, true
		wait.Signal(r.wake)
		r.events.count(e, 1)
	}
}

// judgeAbsences decides what the relays' losses mean, once each has said what it has.
func (r *replica) judgeAbsences() {
	statuses := r.statuses()
	forgets := slices.ContainsFunc(statuses, func(s follow.Status) bool { return s.Forgets })
	r.changes.absences = r.changes.absences || forgets && !r.forgets
	if r.forgets = forgets; !r.changes.absences || slices.ContainsFunc(statuses, func(s follow.Status) bool {
		return s.Busy || s.Pending || r.doubting && (s.Down != nil || s.Refusing)
	}) {
		return
	}
	confirmed := r.doubting
	r.changes.absences, r.lost, r.doubting = false, nil, false
	var held []*nostr.Event
	for _, e := range r.events.main.entries {
		if !e.dropped {
			held = append(held, e.Event)
		}
	}
	// A relay is right to lack what is replaced, deleted or expired.
	held, _ = moot.Current(held, moot.AssumeVerified())
	lost := slices.DeleteFunc(slices.Clone(held), func(ev *nostr.Event) bool { return len(r.events.byID[ev.ID].absent) < len(r.followers) })
	switch {
	case slices.ContainsFunc(lost, r.isSubject()):
		r.lost = errLostSubject
	case r.isStillLost(held):
		r.lost = errLostMost
	case !forgets:
	case len(lost) > 2 && len(lost) > len(held)/2:
		r.lost = errLostMost
	case !r.cfg.keepDropped:
		isKept := upholdsBan(held)
		lost = slices.DeleteFunc(lost, func(ev *nostr.Event) bool { return isKept(ev) || r.events.byID[ev.ID].spared })
		if confirmed || len(lost) == 0 {
			r.drop(lost)
			break
		}
		// This may be only the first that is seen of a great loss, so the relays are asked once more.
		r.changes.absences, r.doubting = true, true
		for _, f := range r.followers {
			f.Recheck()
		}
	}
	if r.lost != nil {
		for _, ev := range lost {
			r.events.byID[ev.ID].spared = true
		}
		// An import into a relay is not announced.
		if r.lostAt.IsZero() {
			r.lostAt = time.Now()
		}
		for _, f := range r.followers {
			f.CompareBy(time.Now().Add(max(4*time.Minute, time.Since(r.lostAt)/10)))
		}
	} else {
		r.lostAt = time.Time{}
	}
	r.noteLosses()
}

// isStillLost reports whether most of a great loss is not back. Newer events do not make up for it.
func (r *replica) isStillLost(held []*nostr.Event) bool {
	var spared, all int
	var newest nostr.Timestamp
	for _, ev := range held {
		if r.events.byID[ev.ID].spared {
			spared, newest = spared+1, max(newest, ev.CreatedAt)
		}
	}
	for _, ev := range held {
		if ev.CreatedAt <= newest {
			all++
		}
	}
	return spared > 2 && spared > all/2
}

// drop stops events from counting, and with them their older versions.
func (r *replica) drop(lost []*nostr.Event) {
	addresses := map[moot.Address]bool{}
	for _, ev := range lost {
		r.setDropped(r.events.byID[ev.ID], true)
		addresses[moot.AddressOf(ev)] = true
	}
	for _, e := range r.events.main.entries {
		if a := moot.AddressOf(e.Event); !a.IsZero() && addresses[a] && len(e.absent) == len(r.followers) {
			r.setDropped(e, true)
		}
	}
}

// isSubject returns the test for the definition of what is loaded, which is what a loader asks for first.
func (r *replica) isSubject() func(*nostr.Event) bool {
	matches := match.Filter(r.subject)
	return func(ev *nostr.Event) bool {
		return len(r.subject.Authors) == 1 && matches(ev) && (nostr.IsReplaceableKind(ev.Kind) || len(r.subject.Tags["d"]) == 1)
	}
}

// upholdsBan returns the test for a ban, and for what its author's standing may rest
// on: the awards that lead from the founder to them, and every badge and list.
func upholdsBan(events []*nostr.Event) func(*nostr.Event) bool {
	keys, naming := map[string]bool{}, map[string][]*nostr.Event{}
	grants := func(ev *nostr.Event) bool { return ev.Kind == nostr.KindBadgeAward || isList(ev) }
	for _, ev := range events {
		if grants(ev) {
			for key := range match.List("#p").Of(ev) {
				naming[key] = append(naming[key], ev)
			}
		}
	}
	upholds := map[*nostr.Event]bool{}
	var uphold func(*nostr.Event)
	uphold = func(ev *nostr.Event) {
		if upholds[ev] = true; !keys[ev.PubKey] {
			keys[ev.PubKey] = true
			for _, grant := range naming[ev.PubKey] {
				uphold(grant)
			}
		}
	}
	for _, ev := range events {
		if ev.Kind == nostr.KindReporting {
			uphold(ev)
		}
	}
	return func(ev *nostr.Event) bool {
		return upholds[ev] || len(keys) > 0 && (ev.Kind == nostr.KindBadgeDefinition || isList(ev))
	}
}

func isList(ev *nostr.Event) bool {
	return ev.Kind == nostr.KindCategorizedPeopleList || ev.Kind == nostr.KindCommunityDefinition
}
