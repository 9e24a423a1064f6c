package page

import (
	"hash/maphash"

	"github.com/nbd-wtf/go-nostr"
)

// A Set tells repeated events apart from new ones without trusting their ids,
// so a forgery cannot hide the event whose id it claims. The zero value is empty.
type Set struct {
	seed maphash.Seed
	seen map[fingerprint]bool
}

type fingerprint struct {
	id   string
	rest uint64
}

// Add reports whether ev is new.
func (s *Set) Add(ev *nostr.Event) bool {
	if s.seen == nil {
		s.seed, s.seen = maphash.MakeSeed(), map[fingerprint]bool{}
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
	known := s.seen[key]
	s.seen[key] = true
	return !known
}
