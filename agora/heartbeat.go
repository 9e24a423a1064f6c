package agora

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Heartbeat says that somebody is listening at a place (kind 20001). It tells
// everyone where they are, which is why Bitchat sends none for a geohash longer
// than five characters. Its fields are those of a [Message].
type Heartbeat struct {
	moot.Meta
	Geohash    string
	Nickname   string
	Teleported bool
	Content    string // usually empty
}

func (h *Heartbeat) table(t *wire.Table) { (*Message)(h).tableAs(t, KindHeartbeat) }

// ParseHeartbeat reads a kind 20001 event.
func ParseHeartbeat(ev *nostr.Event) (Heartbeat, error) { return wire.Parse(ev, (*Heartbeat).table) }

// Validate implements [moot.Model].
func (h Heartbeat) Validate() error { return wire.Validate(h, (*Heartbeat).table) }

// Build implements [moot.Model].
func (h Heartbeat) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(h, author, at, (*Heartbeat).table)
}
