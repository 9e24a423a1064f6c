package dm

import (
	"context"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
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

// Resolve opens the wraps and NIP-04 messages of reader, the public key behind
// the cipher, and sorts them into conversations. One that cannot be opened fails
// alone: it is ignored as unreadable, with the cause. NIP-04 needs a cipher that
// is also a moot.LegacyCipher. Seals are verified even with moot.AssumeVerified.
func Resolve(ctx context.Context, cipher nostr.Cipher, reader string, events []*nostr.Event, opts ...moot.Option) (*Inbox, error) {
	if err := model.CheckCipher(cipher, "reader", reader); err != nil {
		return nil, err
	}
	o := &opener{
		cipher: cipher, reader: reader, input: input.New(events, opts), opts: opts,
		carriers: map[*nostr.Event]*nostr.Event{}, copies: map[string]copies{}, lapsed: map[string]bool{},
	}
	rumors := o.rumors(ctx)
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	t := threads{opener: o, rooms: map[string]*Conversation{}, places: map[string]place{}}
	slices.SortFunc(rumors, wire.OldestFirst)
	for _, rumor := range rumors {
		t.add(rumor)
	}
	for _, rumor := range rumors {
		if rumor.Kind == KindReaction {
			t.react(rumor)
		}
	}
	return &Inbox{Conversations: t.sorted(), input: o.input}, nil
}

// threads sorts rumors into conversations.
type threads struct {
	*opener
	rooms  map[string]*Conversation // by their members, joined
	places map[string]place         // by rumor id
}

type place struct {
	room  *Conversation
	index int
}

func (t threads) add(rumor *nostr.Event) {
	entry := Entry{ID: rumor.ID, Author: rumor.PubKey, CreatedAt: rumor.CreatedAt, Legacy: t.isLegacy(rumor), copies: t.copiesOf(rumor)}
	switch {
	case rumor.Kind == KindMessage || entry.Legacy:
		entry.Content = rumor.Content
	case rumor.Kind == KindFile:
		file, err := ParseFile(rumor)
		if err != nil {
			t.reject(rumor, moot.ReasonUnreadable, err)
			return
		}
		entry.File = &file
	case rumor.Kind == KindReaction || rumor.Kind == moot.KindDeletion:
		return
	default:
		t.reject(rumor, moot.ReasonUnrelated, nil)
		return
	}
	entry.ReplyTo, _ = wire.ParseHex(wire.Value(rumor.Tags, "e"))

	c := &Conversation{Members: room(rumor), reader: t.reader}
	if !c.has(t.reader) {
		t.reject(rumor, ReasonNotInRoom, nil)
		return
	}
	if key := strings.Join(c.Members, ""); t.rooms[key] == nil {
		t.rooms[key] = c
	} else {
		c = t.rooms[key]
	}
	if subject := wire.Value(rumor.Tags, "subject"); subject != "" {
		c.Subject = subject
	}
	t.places[entry.ID], c.Entries = place{c, len(c.Entries)}, append(c.Entries, entry)
}

func (t threads) react(rumor *nostr.Event) {
	reaction, err := ParseReaction(rumor)
	switch at, known := t.places[reaction.EventID]; {
	case err != nil:
		t.reject(rumor, moot.ReasonUnreadable, err)
	case !known:
		t.reject(rumor, moot.ReasonUnrelated, nil)
	case !at.room.has(reaction.Author):
		t.reject(rumor, ReasonNotInRoom, nil)
	default:
		entry := &at.room.Entries[at.index]
		entry.Reactions = append(entry.Reactions, reaction)
	}
}

func (t threads) sorted() []Conversation {
	var conversations []Conversation
	for _, c := range t.rooms {
		conversations = append(conversations, *c)
	}
	slices.SortFunc(conversations, func(a, b Conversation) int {
		x, y := a.Entries[len(a.Entries)-1], b.Entries[len(b.Entries)-1]
		return wire.NewestFirst(&nostr.Event{ID: x.ID, CreatedAt: x.CreatedAt}, &nostr.Event{ID: y.ID, CreatedAt: y.CreatedAt})
	})
	return conversations
}
