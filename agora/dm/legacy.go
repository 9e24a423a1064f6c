package dm

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/crypto/nip04"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A LegacyMessage is a NIP-04 message (kind 4). [Compose] writes it on request, and
// [Resolve] decrypts it. For a single payload, use a moot.LegacyCipher.
type LegacyMessage struct {
	moot.Meta
	Recipient string
	ReplyTo   string
	Payload   string
}

func (m *LegacyMessage) table(t *wire.Table) {
	model.Kind(t, &m.Meta, KindLegacyMessage)
	wire.Essential(t, "p", &m.Recipient, wire.Hex)
	wire.Optional(t, "e", &m.ReplyTo, wire.Hex)
	t.Content(&m.Payload)
	_, _, err := nip04.Split(m.Payload)
	t.Need(err == nil, "content", "", "must be whole AES blocks in base64, ?iv= and 16 bytes in base64")
}

// ParseLegacyMessage reads a kind 4 event.
func ParseLegacyMessage(ev *nostr.Event) (LegacyMessage, error) {
	return wire.Parse(ev, (*LegacyMessage).table)
}

// Validate implements [moot.Model].
func (m LegacyMessage) Validate() error { return wire.Validate(m, (*LegacyMessage).table) }

// Build implements [moot.Model].
func (m LegacyMessage) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(m, author, at, (*LegacyMessage).table)
}
