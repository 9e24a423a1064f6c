package model

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// Metadata is how a key presents itself in its kind 0.
type Metadata struct{ Name, DisplayName, Picture, About string }

// BindMetadata binds those members of a kind 0's content.
func BindMetadata(j *wire.JSON, name, displayName, picture, about *string) {
	wire.OptionalMember(j, "name", name, wire.JSONText)
	wire.OptionalMember(j, "display_name", displayName, wire.JSONText)
	wire.OptionalMember(j, "picture", picture, wire.Quoted(wire.URL))
	wire.OptionalMember(j, "about", about, wire.JSONText)
}

// ParseMetadata reads a kind 0, which fails if its content is no object.
func ParseMetadata(ev *nostr.Event) (Metadata, error) {
	return wire.Parse(ev, func(m *Metadata, t *wire.Table) {
		Kind(t, &moot.Meta{}, nostr.KindProfileMetadata)
		isObject := t.JSON(func(j *wire.JSON) { BindMetadata(j, &m.Name, &m.DisplayName, &m.Picture, &m.About) })
		t.Need(isObject, "content", t.Event().Content, "must be a JSON object")
	})
}
