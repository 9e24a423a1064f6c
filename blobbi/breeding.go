package blobbi

import (
	"cmp"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Breeding is an attempt to breed two adults (kind 14920). It is only its author's
// claim: nothing shows that the other owner agreed.
type Breeding struct {
	moot.Meta
	ParentA, ParentB string          // slugs
	OwnerA, OwnerB   string          // public keys
	BredAt           nostr.Timestamp // if zero, Build writes the time of the parsed event, or else of the new one
	Success          bool
	Offspring        string // a slug
	Content          string
}

var bredAtType = wire.Type[nostr.Timestamp]{Read: readISOTime, Write: secondsType.Write}

func (b *Breeding) table(t *wire.Table) {
	model.Kind(t, &b.Meta, KindBreeding)
	if !t.Reading() {
		b.BredAt = cmp.Or(b.BredAt, b.CreatedAt, t.Event().CreatedAt)
	}
	originalTags(t)
	wire.Essential(t, "parent_a", &b.ParentA, wire.Text)
	wire.Essential(t, "parent_b", &b.ParentB, wire.Text)
	wire.Required(t, "owner_a", &b.OwnerA, keyType)
	wire.Required(t, "owner_b", &b.OwnerB, keyType)
	wire.Required(t, "breed_time", &b.BredAt, bredAtType)
	wire.Required(t, "success", &b.Success, boolType)
	text(t, "offspring_id", &b.Offspring)
	t.Content(&b.Content)
}

// involves reports whether the pet is a parent or the offspring. Legacy slugs are
// not unique, so a parent's owner must match too.
func (b Breeding) involves(pet moot.Address) bool {
	isParent := func(slug, owner string) bool { return slug == pet.Identifier && cmp.Or(owner, b.Author) == pet.PubKey }
	return isParent(b.ParentA, b.OwnerA) || isParent(b.ParentB, b.OwnerB) || b.Offspring == pet.Identifier
}

// ParseBreeding reads a kind 14920 event.
func ParseBreeding(ev *nostr.Event) (Breeding, error) { return wire.Parse(ev, (*Breeding).table) }

// Validate implements [moot.Model].
func (b Breeding) Validate() error { return wire.Validate(b, (*Breeding).table) }

// Build implements [moot.Model].
func (b Breeding) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(b, author, at, (*Breeding).table)
}
