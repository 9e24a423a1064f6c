package agora

import (
	"strings"
	"unicode"

	"github.com/nbd-wtf/go-nostr"
	"github.com/rivo/uniseg"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Message is a line of public chat at a place (kind 20000).
type Message struct {
	moot.Meta
	Geohash    string // the room; see [Geohash]
	Nickname   string // not unique; show DisplayName
	Teleported bool   // the sender says that they are somewhere else
	Content    string
}

func (m *Message) table(t *wire.Table) { m.tableAs(t, KindMessage) }

func (m *Message) tableAs(t *wire.Table, kind int) {
	model.Kind(t, &m.Meta, kind)
	wire.Essential(t, "g", &m.Geohash, wire.Geohash)
	wire.Optional(t, "n", &m.Nickname, wire.Text)
	t.Flag(&m.Teleported, "t", "teleport")
	t.Content(&m.Content)
}

// DisplayName returns the first 16 graphemes of the nickname, without control
// characters such as line breaks and changes of direction.
func (m Message) DisplayName() string {
	const longest = 16
	name := strings.TrimSpace(strings.Map(func(r rune) rune {
		if isControl(r) {
			return -1
		}
		return r
	}, m.Nickname))
	rest, state := name, -1
	for range longest {
		_, rest, _, state = uniseg.FirstGraphemeClusterInString(rest, state)
	}
	return name[:len(name)-len(rest)]
}

// isControl reports whether r changes how the text around it is shown.
func isControl(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}

// ParseMessage reads a kind 20000 event.
func ParseMessage(ev *nostr.Event) (Message, error) { return wire.Parse(ev, (*Message).table) }

// Validate implements [moot.Model].
func (m Message) Validate() error { return wire.Validate(m, (*Message).table) }

// Build implements [moot.Model].
func (m Message) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(m, author, at, (*Message).table)
}
