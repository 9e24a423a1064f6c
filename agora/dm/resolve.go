package dm

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ReasonNotInRoom is a message that does not name the reader, or a reaction
// from outside the conversation of its message.
const ReasonNotInRoom moot.Reason = "not in the conversation"

// An Inbox is a user's conversations.
type Inbox struct {
	Conversations []Conversation // the one with the newest entry first

	input *input.Events
}

// Ignored returns the events that did not count, and why. For a rumor it gives the wrap.
func (in *Inbox) Ignored() []moot.Rejection { return in.input.Ignored() }

// Resolve decrypts the wraps and NIP-04 messages of reader, the cipher's public key,
// and groups them into conversations. An event that cannot be decrypted is ignored
// as unreadable, with the cause. NIP-04 needs a cipher that is also a
// moot.LegacyCipher. Seals are verified even with moot.AssumeVerified.
//
// When a remote signer fails, it is asked to decrypt a test message. If that fails too,
// the signer is away, and what was read before comes with moot.ErrIncomplete.
//
// A message dated in the future waits until its time. moot.Since leaves out older ones.
func Resolve(ctx context.Context, cipher nostr.Cipher, reader string, events []*nostr.Event, opts ...moot.Option) (*Inbox, error) {
	if err := model.CheckCipher(cipher, "reader", reader); err != nil {
		return nil, err
	}
	o := &opener{
		cipher: &model.Reader{Cipher: cipher, Key: reader}, reader: reader, input: input.New(events, opts), opts: opts,
		outerEvents: map[*nostr.Event]*nostr.Event{}, copies: map[string]copies{}, expired: map[string]bool{},
	}
	rumors := o.rumors(ctx)
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	g := grouper{opener: o, rooms: map[string]*Conversation{}, entries: map[string]entryRef{}}
	slices.SortFunc(rumors, wire.OldestFirst)
	for _, rumor := range rumors {
		g.add(rumor)
	}
	for _, rumor := range rumors {
		if rumor.Kind == KindReaction {
			g.react(rumor)
		}
	}
	inbox := &Inbox{Conversations: g.sorted(), input: o.input}
	if o.cipher.Away != nil {
		return inbox, &moot.IncompleteError{Gaps: []moot.Gap{{Err: o.cipher.Away}}}
	}
	return inbox, nil
}

// A grouper groups rumors into conversations.
type grouper struct {
	*opener
	rooms   map[string]*Conversation // by their members, joined
	entries map[string]entryRef      // by rumor id
}

type entryRef struct {
	room  *Conversation
	index int
}

func (g grouper) add(rumor *nostr.Event) {
	entry := Entry{ID: rumor.ID, Author: rumor.PubKey, CreatedAt: rumor.CreatedAt, Legacy: g.isLegacy(rumor), copies: g.copiesOf(rumor)}
	switch {
	case rumor.Kind == KindMessage || entry.Legacy:
		entry.Content = rumor.Content
	case rumor.Kind == KindFile:
		file, err := ParseFile(rumor)
		if err != nil {
			g.reject(rumor, moot.ReasonUnreadable, err)
			return
		}
		entry.File = &file
	case rumor.Kind == KindReaction:
		return
	default:
		g.reject(rumor, moot.ReasonUnrelated, nil)
		return
	}
	entry.ReplyTo, _ = wire.ParseHex(wire.Value(rumor.Tags, "e"))

	c := &Conversation{Members: membersOf(rumor), reader: g.reader}
	if !c.has(g.reader) {
		g.reject(rumor, ReasonNotInRoom, nil)
		return
	}
	if key := strings.Join(c.Members, ""); g.rooms[key] == nil {
		g.rooms[key] = c
	} else {
		c = g.rooms[key]
	}
	c.Subject = cmp.Or(wire.Value(rumor.Tags, "subject"), c.Subject)
	g.entries[entry.ID] = entryRef{c, len(c.Entries)}
	c.Entries = append(c.Entries, entry)
}

func (g grouper) react(rumor *nostr.Event) {
	reaction, err := ParseReaction(rumor)
	switch at, known := g.entries[reaction.EventID]; {
	case err != nil:
		g.reject(rumor, moot.ReasonUnreadable, err)
	case !known:
		g.reject(rumor, moot.ReasonUnrelated, nil)
	case !at.room.has(reaction.Author):
		g.reject(rumor, ReasonNotInRoom, nil)
	default:
		entry := &at.room.Entries[at.index]
		entry.Reactions = append(entry.Reactions, reaction)
	}
}

func (g grouper) sorted() []Conversation {
	var conversations []Conversation
	for _, c := range g.rooms {
		conversations = append(conversations, *c)
	}
	slices.SortFunc(conversations, func(a, b Conversation) int {
		x, y := a.Entries[len(a.Entries)-1], b.Entries[len(b.Entries)-1]
		return wire.NewestFirst(&nostr.Event{ID: x.ID, CreatedAt: x.CreatedAt}, &nostr.Event{ID: y.ID, CreatedAt: y.CreatedAt})
	})
	return conversations
}
