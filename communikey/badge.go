package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Badge is a badge definition that names its community and its form (kind
// 30009). Its author, who need not be the community, is the only one who can award it.
type Badge struct {
	moot.Meta
	Slug        string // the "d" tag
	Name        string
	Description string
	Image       string
	Community   string       // a claim, until that community lists the badge
	Form        Ref          // to apply with
	Branch      moot.Address // a community of kind 32222, in place of Community
}

func (b *Badge) table(t *wire.Table) {
	model.Kind(t, &b.Meta, hierarchy.KindBadge)
	wire.Required(t, "d", &b.Slug, wire.Text)
	wire.Optional(t, "name", &b.Name, wire.Text)
	wire.Optional(t, "description", &b.Description, wire.Text)
	wire.Optional(t, "image", &b.Image, wire.URL)
	if !branchTable(t, &b.Branch, b.Event) {
		communityTable(t, "p", &b.Community, b.Event, false)
	}
	wire.Optional(t, "form", &b.Form, formTag)
}

// ParseBadge reads a kind 30009 event.
func ParseBadge(ev *nostr.Event) (Badge, error) { return wire.Parse(ev, (*Badge).table) }

// Validate implements [moot.Model].
func (b Badge) Validate() error { return wire.Validate(b, (*Badge).table) }

// Build implements [moot.Model].
func (b Badge) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(b, author, at, (*Badge).table)
}
