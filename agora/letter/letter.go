package letter

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Letter is the envelope (kind 8211). Make one with [Seal].
type Letter struct {
	moot.Meta
	Recipient string
	Payload   string // the [Contents], encrypted with NIP-44
}

func (l *Letter) table(t *wire.Table) {
	model.Kind(t, &l.Meta, KindLetter)
	wire.Essential(t, "p", &l.Recipient, wire.Hex)
	t.Alt("Encrypted letter")
	model.Payload(t, &l.Payload)
}

// ParseLetter reads a kind 8211 event.
func ParseLetter(ev *nostr.Event) (Letter, error) { return wire.Parse(ev, (*Letter).table) }

// Validate implements [moot.Model].
func (l Letter) Validate() error { return wire.Validate(l, (*Letter).table) }

// Build implements [moot.Model].
func (l Letter) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(l, author, at, (*Letter).table)
}
