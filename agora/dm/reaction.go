package dm

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Reaction answers a message with an emoji or "+" (kind 7). Give it to
// [Compose]; moot.Sign refuses it.
type Reaction struct {
	moot.Meta
	private    //nolint:unused // moot.Sign looks for its method
	Recipients []string
	EventID    string // of the message: the last "e" tag
	Content    string
}

type private = wire.Rumor //nolint:unused // embedded above

func (r *Reaction) table(t *wire.Table) {
	model.Kind(t, &r.Meta, KindReaction)
	wire.Repeated(t, "p", &r.Recipients, wire.Hex)
	r.bindTarget(t)
	t.Content(&r.Content)
}

// bindTarget binds the last "e" tag (NIP-25). Any before it name the thread, and stay before it.
func (r *Reaction) bindTarget(t *wire.Table) {
	namesEvent := func(tag nostr.Tag) bool { return wire.At(tag, 0) == "e" && wire.At(tag, 1) != "" }
	last := -1
	for i, tag := range t.Unread() {
		if namesEvent(tag) {
			last = i
		}
	}
	if last >= 0 {
		r.EventID, _ = wire.Take(t, last, wire.Hex)
	} else if !t.Reading() && r.EventID != "" {
		t.Carry(namesEvent)
		wire.Put(t, "e", r.EventID, wire.Hex)
	}
	t.Need(r.EventID != "", "e", "", "is required")
}

// ParseReaction reads a kind 7 rumor.
func ParseReaction(ev *nostr.Event) (Reaction, error) { return wire.Parse(ev, (*Reaction).table) }

// Validate implements [moot.Model].
func (r Reaction) Validate() error { return wire.Validate(r, (*Reaction).table) }

// Build implements [moot.Model].
func (r Reaction) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(r, author, at, (*Reaction).table)
}
