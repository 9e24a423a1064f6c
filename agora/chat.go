package agora

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// In seconds.
const (
	chatWindow     = 60 * 60
	presenceWindow = 5 * 60
)

// A Room is the last hour at one geohash.
type Room struct {
	Geohash    string
	Lat, Lon   float64         // its centre
	Messages   []Message       // oldest first
	Present    []Presence      // last seen first
	LastActive nostr.Timestamp // of a message or a heartbeat; zero if there was none
}

// A Presence is a key that sent a message or a heartbeat in the last five minutes.
type Presence struct {
	PubKey      string
	DisplayName string // from the newest nickname that it gave in the room, if any
	Teleported  bool   // as its newest event says
	LastSeen    nostr.Timestamp
}

// A Chat is one room.
type Chat struct {
	Room

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (c *Chat) Ignored() []moot.Rejection { return c.input.Ignored() }

// Activity is every room in use, for a map.
type Activity struct {
	Rooms []Room // most messages first, then by geohash

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (a *Activity) Ignored() []moot.Rejection { return a.input.Ignored() }

// ResolveChat finds what was said at exactly this geohash in the last hour, and who is there.
func ResolveChat(geohash string, events []*nostr.Event, opts ...moot.Option) (*Chat, error) {
	if _, _, err := Locate(geohash); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	messages := selectChatEvents(in, func(ev *nostr.Event) bool { return strings.EqualFold(wire.Value(ev.Tags, "g"), geohash) })
	geohash = strings.ToLower(geohash)
	return &Chat{newRoom(geohash, messages[geohash], in.Now()), in}, nil
}

// ResolveActivity groups the last hour's messages and heartbeats by their whole
// geohash. The error is always nil.
func ResolveActivity(events []*nostr.Event, opts ...moot.Option) (*Activity, error) {
	a := &Activity{input: input.New(events, opts)}
	for geohash, messages := range selectChatEvents(a.input, func(*nostr.Event) bool { return true }) {
		a.Rooms = append(a.Rooms, newRoom(geohash, messages, a.input.Now()))
	}
	slices.SortFunc(a.Rooms, func(a, b Room) int {
		return cmp.Or(cmp.Compare(len(b.Messages), len(a.Messages)), strings.Compare(a.Geohash, b.Geohash))
	})
	return a, nil
}

// selectChatEvents selects the last hour's messages and heartbeats that match,
// grouped by geohash, newest first.
func selectChatEvents(in *input.Events, match func(*nostr.Event) bool) map[string][]*Message {
	selected := in.Select(func(ev *nostr.Event) moot.Reason {
		switch {
		case ev.Kind != KindMessage && ev.Kind != KindHeartbeat, !match(ev):
			return moot.ReasonUnrelated
		case ev.CreatedAt < in.Now()-chatWindow:
			return moot.ReasonStale
		case in.IsFuture(ev):
			return moot.ReasonFuture
		}
		return input.Wanted
	})
	messages := input.Parse(in, selected, func(ev *nostr.Event) (Message, error) {
		if ev.Kind == KindMessage {
			return ParseMessage(ev)
		}
		h, err := ParseHeartbeat(ev)
		return Message(h), err
	})
	rooms := map[string][]*Message{}
	for i, m := range messages {
		rooms[m.Geohash] = append(rooms[m.Geohash], &messages[i])
	}
	return rooms
}

func newRoom(geohash string, messages []*Message, now nostr.Timestamp) Room {
	r := Room{Geohash: geohash}
	r.Lat, r.Lon, _ = Locate(geohash) // it has been parsed
	indexOf, messageCount := map[string]int{}, 0
	for _, m := range messages {
		if m.Event.Kind == KindMessage {
			messageCount++
		}
		r.LastActive = max(r.LastActive, m.CreatedAt)
		i, present := indexOf[m.Author]
		if !present && m.CreatedAt >= now-presenceWindow {
			i, present = len(r.Present), true
			indexOf[m.Author] = i
			r.Present = append(r.Present, Presence{PubKey: m.Author, Teleported: m.Teleported, LastSeen: m.CreatedAt})
		}
		if present && r.Present[i].DisplayName == "" {
			r.Present[i].DisplayName = m.DisplayName()
		}
	}
	r.Messages = slices.Grow(r.Messages, messageCount)
	for _, m := range slices.Backward(messages) {
		if m.Event.Kind == KindMessage {
			r.Messages = append(r.Messages, *m)
		}
	}
	return r
}
