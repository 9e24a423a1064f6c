package dm

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// A Reaction answers a message with an emoji or "+" (kind 7). Give it to
// [Compose]; moot.Sign refuses it.
type Reaction struct {
	moot.Meta
	private    //nolint:unused // moot.Sign looks for its method
	Recipients []string
	EventID    string // of the message
	Content    string
}

type private = wire.Rumor //nolint:unused // embedded above

func (r *Reaction) table(t *wire.Table) {
	model.Kind(t, &r.Meta, KindReaction)
	wire.Repeated(t, "p", &r.Recipients, wire.Hex)
	wire.Essential(t, "e", &r.EventID, wire.Hex)
	t.Content(&r.Content)
}

// ParseReaction reads a kind 7 rumor.
func ParseReaction(ev *nostr.Event) (Reaction, error) { return wire.Parse(ev, (*Reaction).table) }

// Validate implements [moot.Model].
func (r Reaction) Validate() error { return wire.Validate(r, (*Reaction).table) }

// Build implements [moot.Model].
func (r Reaction) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(r, author, at, (*Reaction).table)
}
