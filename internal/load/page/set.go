package page

import (
	"hash/maphash"
	"maps"

	"github.com/nbd-wtf/go-nostr"
)

// A Set tells repeated events apart from new ones without trusting their ids,
// so a forgery cannot hide the event whose id it claims. The zero value is empty.
type Set struct {
	seed maphash.Seed
	seen map[fingerprint]*nostr.Event
}

type fingerprint struct {
	id   string
	rest uint64
}

// Add reports whether ev is new.
func (s *Set) Add(ev *nostr.Event) bool {
	_, isNew := s.First(ev)
	return isNew
}

// First adds ev, and returns the first copy of it that was added.
func (s *Set) First(ev *nostr.Event) (first *nostr.Event, isNew bool) {
	if s.seen == nil {
		s.seed, s.seen = maphash.MakeSeed(), map[fingerprint]*nostr.Event{}
	}
	var h maphash.Hash
	h.SetSeed(s.seed)
	write := func(text string) {
		maphash.WriteComparable(&h, len(text))
		h.WriteString(text)
	}
	maphash.WriteComparable(&h, [2]int64{int64(ev.CreatedAt), int64(ev.Kind)})
	write(ev.PubKey)
	write(ev.Sig)
	write(ev.Content)
	for _, tag := range ev.Tags {
		maphash.WriteComparable(&h, len(tag))
		for _, item := range tag {
			write(item)
		}
	}
	key := fingerprint{ev.ID, h.Sum64()}
	if first, known := s.seen[key]; known {
		return first, false
	}
	s.seen[key] = ev
	return ev, true
}

func (s *Set) forgetAfter(at nostr.Timestamp) {
	maps.DeleteFunc(s.seen, func(_ fingerprint, ev *nostr.Event) bool { return ev.CreatedAt > at })
}
