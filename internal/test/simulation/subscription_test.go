package simulation

import (
	"context"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/relays"
)

// A subscription follows the community's posts without a view.
type subscription struct {
	*history
	mu   sync.Mutex
	seen map[string]bool
}

func posts() nostr.Filter {
	return nostr.Filter{Kinds: []int{moot.KindComment}, Tags: nostr.TagMap{"A": {garden().Community.Address().String()}}}
}

func (s *subscription) run(ctx context.Context, client *relays.Client) {
	for ctx.Err() == nil {
		s.mu.Lock()
		s.seen = map[string]bool{}
		s.mu.Unlock()
		for update := range client.Follow(ctx, nostr.Filters{posts()}) {
			if update.Event != nil {
				s.take(update.Event)
			}
		}
		sleep(ctx, 5*time.Minute) // every relay has refused for good
	}
}

func (s *subscription) take(ev *nostr.Event) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.seen[ev.ID] {
		s.failf("follow", "it yields %s twice", describe(ev))
	}
	s.seen[ev.ID] = true
}

// check passes over a relay that may have refused for good.
func (s *subscription) check(from []*relay, declined bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	filter := posts()
	for _, r := range from {
		if r.hasBlocked() || declined && r.needsLogin() {
			continue
		}
		for _, ev := range r.Events() {
			if filter.Matches(ev) && !s.seen[ev.ID] {
				s.failf("follow", "it misses %s, which %s holds", describe(ev), r.name)
			}
		}
	}
}
