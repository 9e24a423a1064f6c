package communikey

import (
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Message is a chat message in one community (kind 9).
type Message struct {
	moot.Meta
	Community string // its key, or a branch's id
	Content   string
	// Room is the [ForumPost] that opened its room, as moot.TargetOf gives it.
	// Budabit shows no message without one.
	Room moot.Target
	// Parent is the message that it answers or quotes. Its Kind is not written.
	Parent moot.Target
}

// Reply returns an answer to a parsed message, in the same room.
func (m Message) Reply(content string) Message {
	return Message{Community: m.Community, Content: content, Room: m.Room, Parent: moot.Target{ID: m.ID, Author: m.Author}}
}

// Other chat apps put other things in these tags, such as an address in "q".
var eventRef = wire.Type[moot.Target]{
	Read: func(tag nostr.Tag) (moot.Target, error) {
		if !wire.IsHex(wire.At(tag, 1), 64) {
			return moot.Target{}, wire.Foreign("must be 64 lower-case hex digits")
		}
		return publicationID.Read(tag)
	},
	Write: publicationID.Write,
}

func (m *Message) table(t *wire.Table) {
	model.Kind(t, &m.Meta, KindMessage)
	exclusiveTable(t, &m.Community)
	m.roomTable(t)
	wire.Optional(t, "q", &m.Parent, eventRef)
	t.Content(&m.Content)
}

func (m *Message) roomTable(t *wire.Table) {
	roomKind := strconv.Itoa(KindForumPost)
	marked, name := t.Old("K", roomKind) != nil, "E"
	if marked && t.Old("E") == nil && t.Old("e") != nil {
		name = "e" // which without "K" is a reply in other apps
	}
	inRoom := wire.Optional(t, name, &m.Room, eventRef)
	switch moved := !t.Reading() && t.Old(name, m.Room.ID) == nil; {
	case inRoom && (marked || moved):
		t.Fixed("K", roomKind)
	case moved && t.Old(name) != nil && wire.IsHex(wire.At(t.Old(name), 1), 64):
		t.Drop(func(tag nostr.Tag) bool { return wire.At(tag, 0) == "K" })
	}
	if inRoom && t.Reading() {
		m.Room.Kind = KindForumPost
	}
	t.Check(m.Room.Kind == 0 || m.Room.Kind == KindForumPost, "K", strconv.Itoa(m.Room.Kind), "must be 11, the kind of a room")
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
