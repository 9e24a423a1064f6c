package option

import (
	"maps"
	"sync"

	"github.com/nbd-wtf/go-nostr"
)

// Verdicts remembers which events are valid. It knows them by pointer, so they
// must not change. It is safe for concurrent use, and nil remembers nothing.
type Verdicts struct {
	mu    sync.Mutex
	known map[*nostr.Event]error
}

// Verify returns what verifyAll would, but gives it only the events not seen before.
func (v *Verdicts) Verify(events []*nostr.Event, verifyAll func([]*nostr.Event) []error) []error {
	if v == nil {
		return verifyAll(events)
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.known == nil {
		v.known = make(map[*nostr.Event]error, len(events))
	}
	errs := make([]error, len(events))
	var unseen []*nostr.Event
	var places []int
	for i, ev := range events {
		var seen bool
		if errs[i], seen = v.known[ev]; !seen {
			unseen = append(unseen, ev)
			places = append(places, i)
		}
	}
	for i, err := range verifyAll(unseen) {
		v.known[unseen[i]], errs[places[i]] = err, err
	}
	return errs
}

// Assuming returns a copy that takes some more events to be valid.
func (v *Verdicts) Assuming(events []*nostr.Event) *Verdicts {
	more := &Verdicts{known: map[*nostr.Event]error{}}
	if v != nil {
		v.mu.Lock()
		defer v.mu.Unlock()
		maps.Copy(more.known, v.known)
	}
	for _, ev := range events {
		more.known[ev] = nil
	}
	return more
}
