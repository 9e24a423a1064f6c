package avatar

import (
	"encoding/json"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/internal/emoji"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Profile is a user's metadata (kind 0). Only the shape is modelled, and an edit
// keeps the rest. Start from the user's current event: signing a new Profile erases
// their name and picture.
type Profile struct {
	moot.Meta
	// Shape is parsed unchanged, and never makes a profile invalid. A new shape must be
	// a single emoji, or empty to clear it.
	Shape string
}

// Mask returns the emoji whose outline masks the picture, or "" for a circle.
func (p Profile) Mask() string {
	if !emoji.Is(p.Shape) {
		return ""
	}
	return p.Shape
}

func (p *Profile) table(t *wire.Table) {
	model.Kind(t, &p.Meta, KindProfile)
	content := t.Event().Content
	object, err := wire.ParseObject(content)
	t.Need(err == nil || content == "", "content", content, "must be a JSON object")
	var parsed string
	_ = json.Unmarshal(object.Get("shape"), &parsed) // anything but a string is a circle

	switch {
	case t.Reading():
		p.Shape = parsed
	case p.Shape == parsed && p.Event != nil:
	case p.Shape == "":
		object.Delete("shape")
		content = object.String()
	default:
		t.Check(emoji.Is(p.Shape), "shape", p.Shape, "must be one emoji")
		object.Set("shape", wire.QuoteJSON(p.Shape))
		content = object.String()
	}
	t.Content(&content)
}

// ParseProfile reads a kind 0 event.
func ParseProfile(ev *nostr.Event) (Profile, error) { return wire.Parse(ev, (*Profile).table) }

// Validate implements [moot.Model].
func (p Profile) Validate() error { return wire.Validate(p, (*Profile).table) }

// Build implements [moot.Model].
func (p Profile) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(p, author, at, (*Profile).table)
}
