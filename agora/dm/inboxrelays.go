package dm

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// InboxRelays lists where its author receives messages (kind 10050). One to three
// relays are usual. An empty list means that the author accepts no messages.
type InboxRelays struct {
	moot.Meta
	Relays []string
}

func (r *InboxRelays) table(t *wire.Table) {
	model.Kind(t, &r.Meta, KindInboxRelays)
	wire.Repeated(t, "relay", &r.Relays, wire.Relay)
}

// ParseInboxRelays reads a kind 10050 event.
func ParseInboxRelays(ev *nostr.Event) (InboxRelays, error) {
	return wire.Parse(ev, (*InboxRelays).table)
}

// Validate implements [moot.Model].
func (r InboxRelays) Validate() error { return wire.Validate(r, (*InboxRelays).table) }

// Build implements [moot.Model].
func (r InboxRelays) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(r, author, at, (*InboxRelays).table)
}
