// Package reconcile makes go-nostr's Negentropy (NIP-77) safe to give a peer's
// bytes. As it is, that panics on a negative length, allocates for whatever count
// a message claims, and blocks on channels that nobody reads.
package reconcile

import (
	"encoding/hex"
	"errors"

	"github.com/nbd-wtf/go-nostr"
	"github.com/nbd-wtf/go-nostr/nip77/negentropy"
	"github.com/nbd-wtf/go-nostr/nip77/negentropy/storage/vector"

	"github.com/nostrmoot/moot/internal/wire"
)

var errMalformed = errors.New("malformed NIP-77 message")

// A Session is one side of a comparison.
type Session struct {
	// These are filled on the side that starts.
	TheirsOnly, OursOnly []string

	inner *negentropy.Negentropy
	size  int
}

// New returns a session over the events, whose messages stay near so many bytes before hex.
func New(events []*nostr.Event, frameSize int) *Session {
	items := vector.New()
	for _, ev := range events {
		if wire.IsHex(ev.ID, 64) {
			items.Insert(ev.CreatedAt, ev.ID)
		}
	}
	items.Seal()
	return &Session{inner: negentropy.New(items, max(frameSize, 4096)), size: items.Size()}
}

// Start returns the first message.
func (s *Session) Start() string { return s.inner.Start() }

// Answer returns the answer to a message. On the side that started, "" is the end.
func (s *Session) Answer(message string) (string, error) {
	data, err := hex.DecodeString(message)
	if err != nil || !isWellFormed(data) {
		return "", errMalformed
	}
	ours, theirs := make(chan string, s.size), make(chan string, len(data)/32)
	s.inner.Haves, s.inner.HaveNots = ours, theirs
	answer, err := s.inner.Reconcile(hex.EncodeToString(data)) // in lower case
	for len(ours) > 0 {
		s.OursOnly = append(s.OursOnly, <-ours)
	}
	for len(theirs) > 0 {
		s.TheirsOnly = append(s.TheirsOnly, <-theirs)
	}
	return answer, err
}

// isWellFormed checks that every length in a message lies within it.
func isWellFormed(data []byte) bool {
	ok := len(data) > 0
	number := func() (n uint64) {
		for i := 0; ok; i++ {
			if ok = i < 9 && len(data) > 0; ok {
				b := data[0]
				if data, n = data[1:], n<<7|uint64(b&0x7f); b < 0x80 {
					break
				}
			}
		}
		return n
	}
	skip := func(count, size uint64) {
		if ok = ok && count <= uint64(len(data))/size; ok {
			data = data[count*size:]
		}
	}
	for skip(1, 1); ok && len(data) > 0; {
		number()          // the bound's time
		skip(number(), 1) // and the start of its id
		switch negentropy.Mode(min(number(), 3)) {
		case negentropy.SkipMode:
		case negentropy.FingerprintMode:
			skip(1, negentropy.FingerprintSize)
		case negentropy.IdListMode:
			skip(number(), 32)
		default:
			return false
		}
	}
	return ok
}
