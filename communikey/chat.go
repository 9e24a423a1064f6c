package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Chat is a chat message in one community (kind 9).
type Chat struct {
	moot.Meta
	Community string
	Content   string
}

func (c *Chat) table(t *wire.Table) {
	wire.Kind(t, &c.Meta, KindChat)
	exclusiveTable(t, &c.Community)
	t.Content(&c.Content)
}

// isExclusive tells the kinds that belong to one community in every section.
func isExclusive(kind int) bool { return kind == KindChat || kind == KindForumPost }

func exclusiveTable(t *wire.Table, community *string) {
	wire.Required(t, "h", community, wire.Hex)
	t.NoConflicts("h")
}

// ParseChat reads a kind 9 event.
func ParseChat(ev *nostr.Event) (Chat, error) { return wire.Parse(ev, (*Chat).table) }

// Validate implements [moot.Model].
func (c Chat) Validate() error { return wire.Validate(c, (*Chat).table) }

// Build implements [moot.Model].
func (c Chat) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(c, author, at, (*Chat).table)
}
