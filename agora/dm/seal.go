package dm

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Seal is the middle layer, which proves who sent a rumor (kind 13). [Compose]
// and [Open] handle it. It has no tags but "expiration".
type Seal struct {
	moot.Meta
	Payload string // the rumor, encrypted with NIP-44
}

func (s *Seal) table(t *wire.Table) {
	model.Kind(t, &s.Meta, KindSeal)
	model.Payload(t, &s.Payload)
	for _, tag := range t.Unread() {
		t.Check(tag[0] == "expiration", "tags", tag[0], "must be none but expiration")
	}
}

// ParseSeal reads a kind 13 event.
func ParseSeal(ev *nostr.Event) (Seal, error) { return wire.Parse(ev, (*Seal).table) }

// Validate implements [moot.Model].
func (s Seal) Validate() error { return wire.Validate(s, (*Seal).table) }

// Build implements [moot.Model].
func (s Seal) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(s, author, at, (*Seal).table)
}
