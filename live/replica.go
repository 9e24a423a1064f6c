package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/match"
)

var errCatchingUp = errors.New("still catching up")

// A replica is a view's copy of what its relays hold, and what it needs of them.
type replica struct {
	cfg       config
	followers []*follower
	asked     map[string]bool // their keys
	disk      *disk
	wake      chan struct{} // for the reloader

	// loading is held by a load, and by whatever changes the events.
	loading  sync.Mutex
	restored match.Coverage // what is in memory of the store's events

	mu      sync.Mutex
	events  eventSet
	needs   []need
	tests   []test          // one for each need
	deleter map[string]bool // the authors whose deletions are followed
	version int             // of the needs, counting from 1 each time they grow
	// lossy says that some strangers' events are not at hand, so a new member's must be fetched.
	lossy bool
	// crowded says that strangers have filled a need with a limit, so those name their authors from now on.
	crowded bool
	delayed delayed
	changes changes
	nextAt  nostr.Timestamp // when an event next expires or becomes due
}

// changes are what has happened since the reloader last looked.
type changes struct {
	arrived   []*nostr.Event // live
	needsLoad bool
	urgent    bool
	delaying  bool // live events are being put aside
	fetching  bool // some relay has more stored events to send
	count     int  // of the view's own publications, ever
}

func newReplica(cfg config, client *page.Group) *replica {
	r := &replica{cfg: cfg, asked: client.Asked, wake: make(chan struct{}, 1), events: eventSet{byID: map[string]*entry{}}, nextAt: math.MaxInt64}
	r.disk = newDisk(cfg.store, r.wake)
	for _, relay := range client.Relays {
		r.followers = append(r.followers, &follower{replica: r, relay: relay, wake: make(chan struct{}, 1)})
	}
	return r
}

func (r *replica) takeChanges() changes {
	r.mu.Lock()
	defer r.mu.Unlock()
	c := r.changes
	r.changes = changes{count: c.count}
	if nostr.Now() >= r.nextAt {
		c.needsLoad, r.nextAt = true, math.MaxInt64
	}
	c.fetching, c.delaying = r.isFetching(), r.delayed.isOn()
	return c
}

func (r *replica) isFetching() bool {
	return slices.ContainsFunc(r.followers, func(f *follower) bool { return f.fetching })
}

func (r *replica) untilNextChange() time.Duration {
	r.mu.Lock()
	defer r.mu.Unlock()
	return time.Until(min(r.nextAt, nostr.Now()+3600).Time())
}

func (r *replica) find(f nostr.Filter) []*nostr.Event {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.events.find(f)
}

// withoutKnownIDs leaves out the ids of events at hand, which cannot change.
// Some relays end a subscription once they have sent all its ids.
func (r *replica) withoutKnownIDs(needs []need) (rest []need) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, n := range needs {
		if n.filter.IDs != nil {
			n.filter.IDs = slices.DeleteFunc(slices.Clone(n.filter.IDs), func(id string) bool { return r.events.byID[id] != nil })
		}
		if !match.Nothing(n.filter) {
			rest = append(rest, n)
		}
	}
	return rest
}

func (r *replica) followsDeletionsOf(author string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.deleter[author]
}

// setNeeds takes what a load asked for, and sets the relays to fetch what is new
// in that. It reports whether the store had more for it, so that it must load again.
func (r *replica) setNeeds(ctx context.Context, asked []need) (again bool) {
	needs := merge(asked)
	r.mu.Lock()
	old, first, lossy, crowded := r.needs, r.version == 0, r.lossy, r.crowded
	r.mu.Unlock()
	for i, n := range needs {
		if crowded && n.filter.Limit > 0 && n.authors != nil {
			needs[i] = n.narrow(n.sortedAuthors())
		}
	}
	tasks := added(old, needs)
	if lossy {
		for _, n := range newAuthors(old, needs) {
			tasks = append(tasks, n)
			if r.cfg.store != nil {
				found, _ := r.restore(ctx, n.filter) // the relays are asked anyway
				again = again || found
			}
		}
	}
	if first {
		lossy = r.resume(ctx, needs)
	}

	r.mu.Lock()
	defer r.mu.Unlock()
	r.needs, r.lossy, r.deleter = needs, lossy, map[string]bool{}
	for _, n := range needs {
		if f := n.filter; isDeletions(f) && len(match.Lists(f)) == 2 && f.Since == nil && f.Until == nil && f.Limit == 0 {
			for _, author := range f.Authors {
				r.deleter[author] = true
			}
		}
	}
	if tasks != nil || first {
		r.version++
		r.delayed.needsGrew()
		for _, f := range r.followers {
			f.assign(tasks)
		}
	}
	return again
}

// A progress is how far the relays have got with what the loader needs.
type progress struct {
	settled bool // every one has sent all that it can for now, or has failed
	vouched bool // one has sent everything, or all that retrying will get from it
}

// gaps returns what the answer may lack.
func (r *replica) gaps() (gaps []moot.Gap, p progress) {
	const enoughRetries = 8 // which take about twenty seconds
	r.mu.Lock()
	defer r.mu.Unlock()
	p.settled = true
	var waiting []moot.Gap
	for _, f := range r.followers {
		name := f.relay.Pager().Name
		switch {
		case f.down != nil:
			gaps = append(gaps, moot.Gap{Relay: name, Err: f.down})
		case f.caughtUp != r.version:
			waiting, p.settled = append(waiting, moot.Gap{Relay: name, Err: cmp.Or(f.slowed, errCatchingUp)}), false
		default:
			gaps = append(gaps, f.gaps...)
			p.vouched = p.vouched || f.gaps == nil || f.retries >= enoughRetries
		}
		if f.overflowed {
			gaps = append(gaps, moot.Gap{Relay: name, Err: fmt.Errorf("%w: the view holds as much as its limits allow", moot.ErrTooLarge)})
		}
	}
	if err := r.disk.failure(); err != nil {
		gaps = append(gaps, moot.Gap{Err: err})
	}
	return append(gaps, waiting...), p
}
