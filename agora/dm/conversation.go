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
	Entries []Entry  // oldest first; within one second, not always as sent

	reader string
}

// An Entry is a decrypted message or file. Its author is verified.
type Entry struct {
	ID        string
	Author    string
	CreatedAt nostr.Timestamp
	ReplyTo   string
	Content   string     // empty for a file
	File      *File      // nil for text
	Legacy    bool       // it came by NIP-04 alone
	Reactions []Reaction // by members, oldest first

	copies copies
}

// copies are the events that a message came in.
type copies struct {
	wraps  []*nostr.Event
	legacy *nostr.Event // or nil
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

// Retract returns the request that hides one of the reader's own entries, and its
// NIP-04 copy, for [Compose]. Recipients may have read it already.
func (c Conversation) Retract(e Entry) moot.Deletion {
	ev, twin := &nostr.Event{ID: e.ID, PubKey: e.Author, Kind: KindMessage}, e.copies.legacy
	if e.File != nil {
		ev.Kind = KindFile
	} else if e.Legacy {
		ev.Kind, twin = KindLegacyMessage, nil
	}
	d := moot.Delete(ev, twin)
	d.CreatedAt = e.CreatedAt // the earliest date that Compose may give it
	for _, key := range others(c.Members, c.reader) {
		d.Extra = append(d.Extra, nostr.Tag{"p", key})
	}
	return d
}

// Discard returns a deletion that hides any entry from the reader only, for
// moot.Sign. It is public, and names only the events that carried the entry.
func (c Conversation) Discard(e Entry) moot.Deletion {
	d := moot.Delete(append(slices.Clip(e.copies.wraps), e.copies.legacy)...)
	// Drop Delete's check of the signer, because other keys signed these events.
	return moot.Deletion{IDs: d.IDs, Kinds: d.Kinds}
}

func (c *Conversation) has(key string) bool {
	_, found := slices.BinarySearch(c.Members, key)
	return found
}
