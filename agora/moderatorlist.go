package agora

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A ModeratorList is a list of keys (kind 39089, a starter pack in NIP-51). Nothing
// in it tells it from any other pack: it has authority only when you name it in [Moderators].
type ModeratorList struct {
	moot.Meta
	Slug        string // the "d" tag
	Title       string
	Description string
	Image       string
	PubKeys     []string
}

func (l *ModeratorList) table(t *wire.Table) {
	model.Kind(t, &l.Meta, KindModeratorList)
	wire.Required(t, "d", &l.Slug, wire.Text)
	wire.Optional(t, "title", &l.Title, wire.Text)
	wire.Optional(t, "description", &l.Description, wire.Text)
	wire.Optional(t, "image", &l.Image, wire.URL)
	wire.Repeated(t, "p", &l.PubKeys, wire.Hex)
}

// ParseModeratorList reads a kind 39089 event.
func ParseModeratorList(ev *nostr.Event) (ModeratorList, error) {
	return wire.Parse(ev, (*ModeratorList).table)
}

// Validate implements [moot.Model].
func (l ModeratorList) Validate() error { return wire.Validate(l, (*ModeratorList).table) }

// Build implements [moot.Model].
func (l ModeratorList) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(l, author, at, (*ModeratorList).table)
}
