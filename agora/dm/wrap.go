package dm

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Wrap is the outer layer, which relays see (kind 1059). Its author and time are
// random. [Compose] and [Open] handle it.
type Wrap struct {
	moot.Meta
	Recipient string
	Ephemeral bool   // kind 21059, which relays do not store
	Payload   string // the seal, encrypted with NIP-44
}

func (w *Wrap) table(t *wire.Table) {
	if w.Ephemeral = w.Ephemeral || t.Event().Kind == KindEphemeralWrap; w.Ephemeral {
		model.Kind(t, &w.Meta, KindEphemeralWrap)
	} else {
		model.Kind(t, &w.Meta, KindWrap)
	}
	wire.Required(t, "p", &w.Recipient, wire.Hex)
	model.Payload(t, &w.Payload)
}

// ParseWrap reads a kind 1059 or 21059 event.
func ParseWrap(ev *nostr.Event) (Wrap, error) { return wire.Parse(ev, (*Wrap).table) }

// Validate implements [moot.Model].
func (w Wrap) Validate() error { return wire.Validate(w, (*Wrap).table) }

// Build implements [moot.Model].
func (w Wrap) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(w, author, at, (*Wrap).table)
}
