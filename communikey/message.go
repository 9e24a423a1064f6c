package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// A Message is a chat message in one community (kind 9).
type Message struct {
	moot.Meta
	Community string
	Content   string
}

func (m *Message) table(t *wire.Table) {
	model.Kind(t, &m.Meta, KindMessage)
	exclusiveTable(t, &m.Community)
	t.Content(&m.Content)
}

// isExclusive reports whether events of a kind always belong to one community.
func isExclusive(kind int) bool { return kind == KindMessage || kind == KindForumPost }

func exclusiveTable(t *wire.Table, community *string) {
	wire.Required(t, "h", community, wire.Hex)
	t.NoConflicts("h")
}

// ParseMessage reads a kind 9 event.
func ParseMessage(ev *nostr.Event) (Message, error) { return wire.Parse(ev, (*Message).table) }

// Validate implements [moot.Model].
func (m Message) Validate() error { return wire.Validate(m, (*Message).table) }

// Build implements [moot.Model].
func (m Message) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(m, author, at, (*Message).table)
}
