package dm

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

// A Conversation is the messages among one set of people. Add or drop one of
// them, and it is another conversation.
type Conversation struct {
	Members []string // sorted, the reader among them
	Subject string   // the newest that any message gave
	Entries []Entry  // oldest first

	reader string
}

// An Entry is one message or file, opened. Its author is certain.
type Entry struct {
	ID        string
	Author    string
	CreatedAt nostr.Timestamp
	ReplyTo   string
	Content   string     // empty for a file
	File      *File      // nil for text
	Legacy    bool       // it came by NIP-04 alone
	Reactions []Reaction // by members, oldest first
}

// Say returns a message to the conversation, for [Compose].
func (c Conversation) Say(content string) Message {
	return Message{Recipients: others(c.Members, c.reader), Content: content}
}

// Reply is [Conversation.Say] in answer to an entry.
func (c Conversation) Reply(e Entry, content string) Message {
	m := c.Say(content)
	m.ReplyTo = e.ID
	return m
}

// React returns a reaction to an entry, for [Compose].
func (c Conversation) React(e Entry, content string) Reaction {
	return Reaction{Recipients: others(c.Members, c.reader), EventID: e.ID, Content: content}
}

// Retract returns the request that hides one of the reader's own entries, for
// [Compose]. Recipients may have read it already.
func (c Conversation) Retract(e Entry) moot.Deletion {
	ev := &nostr.Event{ID: e.ID, PubKey: e.Author, Kind: KindMessage}
	if e.File != nil {
		ev.Kind = KindFile
	} else if e.Legacy {
		ev.Kind = KindLegacyMessage
	}
	d := moot.Delete(ev)
	for _, key := range others(c.Members, c.reader) {
		d.Extra = append(d.Extra, nostr.Tag{"p", key})
	}
	return d
}

func (c *Conversation) has(key string) bool {
	_, found := slices.BinarySearch(c.Members, key)
	return found
}
