package committee

import (
	"cmp"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Committee is a committee or working group (kind 30068).
type Committee struct {
	moot.Meta
	Slug            string // the "d" tag
	Title           string
	Description     string
	Image           string
	MeetingSchedule string // free text
	Openings        *int   // as its author states it, and may differ from the number of [Opening] events
	Topics          []string
	Content         string // a longer description
}

var openingsType = wire.Pointer(wire.Count)

func (c *Committee) table(t *wire.Table) {
	model.Kind(t, &c.Meta, KindCommittee)
	wire.Essential(t, "d", &c.Slug, wire.Text)
	wire.Optional(t, "title", &c.Title, wire.Text)
	wire.Optional(t, "description", &c.Description, wire.Text)
	wire.Optional(t, "image", &c.Image, wire.URL)
	wire.Optional(t, "meetingSchedule", &c.MeetingSchedule, wire.Text)
	wire.Optional(t, "openings", &c.Openings, openingsType)
	wire.Repeated(t, "t", &c.Topics, wire.Text)
	t.Content(&c.Content)
}

// DisplayTitle returns the title, or else the slug.
func (c Committee) DisplayTitle() string { return cmp.Or(c.Title, c.Slug) }

// Summary returns the description, or else the content.
func (c Committee) Summary() string { return cmp.Or(c.Description, c.Content) }

// ParseCommittee reads a kind 30068 event.
func ParseCommittee(ev *nostr.Event) (Committee, error) { return wire.Parse(ev, (*Committee).table) }

// Validate implements [moot.Model].
func (c Committee) Validate() error { return wire.Validate(c, (*Committee).table) }

// Build implements [moot.Model].
func (c Committee) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(c, author, at, (*Committee).table)
}
