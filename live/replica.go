package live

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/follow"
	"github.com/nostrmoot/moot/internal/sync/wait"
)

// patience is how long a bot waits for a relay that sends nothing, or keeps refusing.
const patience = 20 * time.Second

var errCatchingUp = errors.New("still catching up")

// A replica is a view's copy of what its relays hold, and what it needs of them.
type replica struct {
	cfg       config
	followers []*follow.Follower // one for each relay
	asked     map[string]bool    // their keys
	disk      *disk
	wake      chan struct{} // for the reloader
	arrivals  atomic.Int64  // numbers the entries. A clock may show one time for a question and an arrival after it

	// mu guards the rest. A load holds it throughout, and so sees one state of the
	// events. Only the view's own goroutines wait for it.
	mu       wait.Lock
	events   eventSet
	restored match.Coverage // what is in memory of the store's events
	needs    []need
	subject  nostr.Filter    // the first of them, as it was asked
	tests    []test          // one for each need
	deleter  map[string]bool // the authors whose deletions are followed
	// byAuthor says that strangers have filled a need with a limit, so those name their authors from now on.
	byAuthor  bool
	flooded   bool // some room has been full
	delayed   delayed
	delayedAt time.Time // when an event last was
	absences
	changes changes
	nextAt  nostr.Timestamp // when an event next expires or becomes due
}

// changes are what has happened since the reloader last dealt with it.
type changes struct {
	arrived       []*nostr.Event // live
	needsLoad     bool
	absences      bool // some relay has lost or regained an event
	checkpointDue bool // the checkpoints are behind
}

func newReplica(cfg config, client *page.Group) *replica {
	r := &replica{cfg: cfg, mu: make(wait.Lock, 1), asked: client.Asked, wake: make(chan struct{}, 1), events: newEventSet(), nextAt: math.MaxInt64}
	r.disk = newDisk(cfg.store, r.wake)
	for i, relay := range client.Relays {
		r.followers = append(r.followers, relay.(*follow.Engine).Join(follow.Sink{
			Changed: r.wake, Interval: cfg.interval, Holds: r.holds,
			Keep: func(events []*nostr.Event, live bool) int { return r.accept(i, events, live) },
			Asking: func() func(nostr.Filter, func(string) bool) bool {
				asked := r.arrivals.Load()
				return func(f nostr.Filter, lacks func(string) bool) bool { return r.compared(i, f, asked, lacks) }
			},
		}))
	}
	return r
}

func (r *replica) holds(f nostr.Filter) []*nostr.Event {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.events.find(f)
}

func (r *replica) statuses() (all []follow.Status) {
	for _, f := range r.followers {
		all = append(all, f.Status())
	}
	return all
}

func (r *replica) isFetching() bool { return slices.ContainsFunc(r.statuses(), isSending) }

func isSending(s follow.Status) bool { return s.Pending && time.Since(s.ProgressAt) < patience }

// setNeeds takes what a load asked for, and tells the relays' followers. It
// reports whether the store had more for it, so that it must load again.
func (r *replica) setNeeds(ctx context.Context, asked []need) (again bool) {
	needs := merge(asked)
	if asked != nil {
		r.subject = asked[0].filter
	}
	for i, n := range needs {
		if r.byAuthor && n.filter.Limit > 0 && n.authors != nil {
			needs[i] = n.narrow(slices.DeleteFunc(n.sortedAuthors(), func(key string) bool { return n.banned[key] }))
		}
	}
	pardoned := pardons(r.needs, needs)
	for _, n := range pardoned {
		for _, f := range r.followers {
			f.Forget(n.filter)
		}
	}
	if r.cfg.store != nil {
		for _, n := range append(newAuthors(r.needs, needs), pardoned...) { // whose events may have left memory
			found, _ := r.restore(ctx, n.filter) // the relays are asked anyway
			again = again || found
		}
		if r.needs == nil {
			again = r.recallLosses(ctx) || again
			r.resume(ctx, needs)
		}
	}
	if r.delayed.sawLive && adds(r.needs, needs) {
		r.delayed.growths++
	}
	r.needs, r.deleter, r.delayed.sawLive = needs, map[string]bool{}, false
	var wants []follow.Want
	for _, n := range needs {
		if f := n.filter; isDeletions(f) && len(match.Lists(f)) == 2 && f.Since == nil && f.Until == nil && f.Limit == 0 {
			for _, author := range f.Authors {
				r.deleter[author] = true
			}
		}
		wants = append(wants, r.wants(n)...)
	}
	for _, f := range r.followers {
		f.Want(wants)
	}
	return again
}

// wants sets apart the ids of events at hand. Some relays end a subscription once they have sent all its ids.
func (r *replica) wants(n need) []follow.Want {
	unknown := n.want()
	if unknown.Filter.IDs == nil {
		return []follow.Want{unknown}
	}
	known := unknown
	isKnown := func(id string) bool { return r.events.byID[id] != nil && !r.events.byID[id].dropped }
	unknown.Filter.IDs, known.Fixed = slices.DeleteFunc(slices.Clone(known.Filter.IDs), isKnown), true
	if len(unknown.Filter.IDs) == 0 {
		return []follow.Want{known}
	}
	return []follow.Want{known, unknown}
}

// A progress is how far the relays have got with what the loader needs.
type progress struct {
	settled bool // every one has sent all that it can for now, or has failed
	// usable says that one has sent everything, or all that retrying will get from
	// it, and that no other is still sending.
	usable bool
	// streaming says that new authors keep coming, so that the view is nearly always fetching.
	streaming bool
}

// gaps returns what the answer may lack, and when to look again though nothing happens.
func (r *replica) gaps() (gaps []moot.Gap, p progress, next time.Time) {
	var waiting []moot.Gap
	var answered, sending bool
	next = time.Now().Add(refresh)
	statuses := r.statuses()
	stuck := slices.ContainsFunc(statuses, func(s follow.Status) bool { return s.Down != nil || s.Gaps != nil || s.Pending && !isSending(s) })
	for i, s := range statuses {
		name := r.followers[i].Name()
		switch gaps = append(gaps, s.Gaps...); {
		case s.Down != nil:
			gaps = append(gaps, moot.Gap{Relay: name, Err: s.Down})
		case s.Pending:
			waiting = append(waiting, moot.Gap{Relay: name, Err: cmp.Or(s.Slowed, errCatchingUp)})
			if isSending(s) {
				sending, next = true, wait.Sooner(next, s.ProgressAt.Add(patience))
			}
		case r.changes.absences && !stuck: // what the relays lack is judged when they have finished
			waiting, sending = append(waiting, moot.Gap{Relay: name, Err: errCatchingUp}), true
		case s.Gaps != nil && time.Since(s.FailedSince) < patience:
			next = wait.Sooner(next, s.FailedSince.Add(patience))
		default:
			answered = answered || s.Served
		}
	}
	for _, err := range []error{r.lost, r.disk.failure()} {
		if err != nil {
			gaps = append(gaps, moot.Gap{Err: err})
		}
	}
	return append(gaps, waiting...), progress{waiting == nil, answered && !sending, time.Since(r.delayedAt) < 2*longestDelay}, next
}
