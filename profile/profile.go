package profile

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Profile is what a key says about itself (kind 0). Its text is untrusted: for a name
// to show, see [Directory.Name]. An edit keeps the members that have no field here, so
// start from the user's current profile. Signing a new one erases them.
type Profile struct {
	moot.Meta
	Name        string
	DisplayName string
	Picture     string // an http or https URL; its host sees whoever loads it
	About       string

	// These are claims, which nothing here checks. Anyone can write anyone's address.
	NIP05            string // such as "ana@example.com"
	LightningAddress string // "lud16"
}

func (p *Profile) table(t *wire.Table) {
	model.Kind(t, &p.Meta, KindProfile)
	t.JSON(func(j *wire.JSON) {
		model.BindMetadata(j, &p.Name, &p.DisplayName, &p.Picture, &p.About)
		wire.OptionalMember(j, "nip05", &p.NIP05, wire.JSONText)
		wire.OptionalMember(j, "lud16", &p.LightningAddress, wire.JSONText)
	})
}

// ParseProfile reads a kind 0 event. A member that cannot be read leaves its field empty.
func ParseProfile(ev *nostr.Event) (Profile, error) { return wire.Parse(ev, (*Profile).table) }

// Validate implements [moot.Model].
func (p Profile) Validate() error { return wire.Validate(p, (*Profile).table) }

// Build implements [moot.Model].
func (p Profile) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(p, author, at, (*Profile).table)
}
