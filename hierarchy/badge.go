package hierarchy

import (
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Badge is a badge definition (kind 30009, NIP-58). It gives a rank its name
// and picture, and has no bearing on who holds it.
type Badge struct {
	moot.Meta
	Slug        string // the "d" tag
	Name        string
	Description string
	Image       Picture
	Thumbs      []Picture
}

// A Picture is an image's URL and, if known, its size in pixels.
type Picture struct {
	URL           string
	Width, Height int
}

var pictureType = wire.Type[Picture]{
	Read: func(tag nostr.Tag) (Picture, error) {
		url, err := wire.ParseURL(wire.At(tag, 1))
		p := Picture{URL: url}
		if w, h, ok := strings.Cut(wire.At(tag, 2), "x"); ok {
			width, _ := wire.ParseInt(w)
			if height, _ := wire.ParseInt(h); width > 0 && height > 0 {
				p.Width, p.Height = width, height
			}
		}
		return p, err
	},
	Write: func(p Picture) []string {
		if p.Width == 0 && p.Height == 0 {
			return []string{p.URL}
		}
		return []string{p.URL, strconv.Itoa(p.Width) + "x" + strconv.Itoa(p.Height)}
	},
}

func (b *Badge) table(t *wire.Table) {
	model.Kind(t, &b.Meta, KindBadge)
	if b.Event != nil && wire.Has(b.Event.Tags, "d") {
		slugTable(t, b.Event, &b.Slug)
	} else {
		wire.Required(t, "d", &b.Slug, wire.Text)
	}
	wire.Optional(t, "name", &b.Name, wire.Text)
	wire.Optional(t, "description", &b.Description, wire.Text)
	wire.Optional(t, "image", &b.Image, pictureType)
	wire.Repeated(t, "thumb", &b.Thumbs, pictureType)
	if b.Name != "" {
		t.Alt("Badge definition: " + b.Name)
	}
}

// ParseBadge reads a kind 30009 event.
func ParseBadge(ev *nostr.Event) (Badge, error) { return wire.Parse(ev, (*Badge).table) }

// Validate implements [moot.Model].
func (b Badge) Validate() error { return wire.Validate(b, (*Badge).table) }

// Build implements [moot.Model].
func (b Badge) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(b, author, at, (*Badge).table)
}
