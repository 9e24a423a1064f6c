package hierarchy

import (
	"hash/maphash"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
)

// A sieve parts the events of those whom some chain of claimed awards reaches
// from everyone else's, and reads no tag of the latter. It knows authors by a
// hash, to touch each event once. A collision only lets one more through.
type sieve struct {
	seed    maphash.Seed
	authors []uint64       // by event
	latest  map[uint64]int // by author, 1 + the index of their last award
	earlier []int          // by award, likewise for the one before it
	reached map[uint64]bool
}

func sift(community moot.Address, events []*nostr.Event, opts []moot.Option) (near, far []*nostr.Event) {
	s := sieve{maphash.MakeSeed(), make([]uint64, len(events)), map[uint64]int{}, make([]int, len(events)), map[uint64]bool{}}
	founder := s.hash(community.PubKey)
	var founders []*nostr.Event
	for i, ev := range events {
		if ev == nil {
			continue
		}
		author := s.hash(ev.PubKey)
		if s.authors[i] = author; ev.Kind == KindAward {
			s.earlier[i], s.latest[author] = s.latest[author], i+1
		} else if author == founder {
			founders = append(founders, ev)
		}
	}
	c, err := selectCommunity(input.New(founders, opts), community)
	if err != nil {
		return founders, nil
	}
	s.reach(newLadder(c), events)
	for _, tier := range c.Tiers {
		s.reached[s.hash(tier.Badge.PubKey)] = true
	}
	far = make([]*nostr.Event, 0, len(events))
	for i, ev := range events {
		if s.reached[s.authors[i]] {
			near = append(near, ev)
		} else {
			far = append(far, ev)
		}
	}
	return near, far
}

func (s *sieve) hash(key string) uint64 { return maphash.String(s.seed, key) }

// reach follows awards from the leaders, whatever their ranks.
func (s *sieve) reach(l ladder, events []*nostr.Event) {
	var queue []uint64
	add := func(key string) {
		if author := s.hash(key); !s.reached[author] {
			s.reached[author], queue = true, append(queue, author)
		}
	}
	for _, leader := range l.leaders {
		add(leader)
	}
	for next := 0; next < len(queue); next++ {
		for i := s.latest[queue[next]]; i > 0; i = s.earlier[i-1] {
			if _, ours := l.rankOf(events[i-1]); !ours {
				continue
			}
			for _, tag := range events[i-1].Tags {
				if key, ok := recipient(tag); ok {
					add(key)
				}
			}
		}
	}
}
