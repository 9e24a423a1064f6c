package dm

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Message is text for one or more recipients (kind 14). Give it to [Compose];
// moot.Sign refuses it.
type Message struct {
	moot.Meta
	Recipients []string
	ReplyTo    string // the id of an earlier message
	Subject    string // renames the conversation
	Content    string
}

func (m *Message) table(t *wire.Table) {
	model.Kind(t, &m.Meta, KindMessage)
	rumorTable(t, &m.Recipients, &m.ReplyTo, &m.Subject)
	t.Content(&m.Content)
}

// ParseMessage reads a kind 14 rumor.
func ParseMessage(ev *nostr.Event) (Message, error) { return wire.Parse(ev, (*Message).table) }

// Validate implements [moot.Model].
func (m Message) Validate() error { return wire.Validate(m, (*Message).table) }

// Build implements [moot.Model].
func (m Message) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(m, author, at, (*Message).table)
}
