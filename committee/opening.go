package committee

import (
	"cmp"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// An Opening is an open position on a committee (kind 39069).
type Opening struct {
	moot.Meta
	Committee   moot.Address
	Slug        string // the "d" tag; if empty, made as a [Member]'s is
	Title       string
	Description string
	Content     string // a longer description
}

func (o *Opening) table(t *wire.Table) {
	model.Kind(t, &o.Meta, KindOpening)
	recordTable(t, &o.Committee, &o.Slug, o.Title)
	wire.Essential(t, "title", &o.Title, wire.Text)
	wire.Optional(t, "description", &o.Description, wire.Text)
	t.Content(&o.Content)
}

// Summary returns the description, or else the content.
func (o Opening) Summary() string { return cmp.Or(o.Description, o.Content) }

// ParseOpening reads a kind 39069 event.
func ParseOpening(ev *nostr.Event) (Opening, error) { return wire.Parse(ev, (*Opening).table) }

// Validate implements [moot.Model].
func (o Opening) Validate() error { return wire.Validate(o, (*Opening).table) }

// Build implements [moot.Model].
func (o Opening) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(o, author, at, (*Opening).table)
}
