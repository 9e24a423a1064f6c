package civic

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Comment is a key's public comment on an entity (kind 30803). A newer one
// replaces it. To hide it, set Deleted with moot.Edit.
//
// It has one form, which the HTTP API accepts when Jurisdiction is set.
type Comment struct {
	moot.Meta
	Entity       string // the "d" tag
	Jurisdiction string
	Stance       Stance // plays no part in a tally
	Content      string // a deleted comment has none
	Deleted      bool
}

const deletedContent = "deleted"

func (c *Comment) table(t *wire.Table) {
	model.Kind(t, &c.Meta, KindComment)
	wire.Essential(t, "d", &c.Entity, wire.Text)
	wire.Optional(t, "j", &c.Jurisdiction, wire.Text)
	wire.Optional(t, "stance", &c.Stance, stanceType)
	t.NoConflicts("d", "j", "stance")
	dropStaleWork(t, c.Event)
	if t.Reading() {
		c.Deleted = t.Event().Content == deletedContent
	}
	if c.Deleted {
		t.Content(new(deletedContent))
		return
	}
	t.Content(&c.Content)
	t.Need(c.Content != "", "content", "", "is required")
	t.Check(c.Content != deletedContent, "content", c.Content, "would hide the comment; reword it, or set Deleted")
}

// ParseComment reads a kind 30803 event.
func ParseComment(ev *nostr.Event) (Comment, error) { return wire.Parse(ev, (*Comment).table) }

// Validate implements [moot.Model].
func (c Comment) Validate() error { return wire.Validate(c, (*Comment).table) }

// Build implements [moot.Model].
func (c Comment) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(c, author, at, (*Comment).table)
}
