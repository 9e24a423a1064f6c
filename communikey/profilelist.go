package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A ProfileList is the keys that may publish in a section (kind 30000, NIP-51).
// Its private entries survive an edit but admit nobody, since nobody else can read them.
type ProfileList struct {
	moot.Meta
	Slug    string // the "d" tag
	Title   string
	Members []string
	Form    Ref // to apply with
	// Declined is how Budabit refuses to moderate. The list then admits nobody.
	Declined bool
}

const statusDeclined = "declined"

var formTag = rejectForeign(formRef)

func (l *ProfileList) table(t *wire.Table) {
	model.Kind(t, &l.Meta, KindProfileList)
	wire.Required(t, "d", &l.Slug, wire.Text)
	l.titleTable(t)
	t.Flag(&l.Declined, "status", statusDeclined)
	wire.Optional(t, "form", &l.Form, formTag)
	wire.Repeated(t, "p", &l.Members, wire.Hex)
}

// titleTable keeps the title in "name" if an older app put it only there.
func (l *ProfileList) titleTable(t *wire.Table) {
	name := "title"
	if wire.At(t.Old("title"), 1) == "" && t.Old("name") != nil {
		name = "name"
	} else if !t.Reading() && l.Title == "" {
		t.Drop(func(tag nostr.Tag) bool { return wire.At(tag, 0) == "name" }) // or it would be the title
	}
	wire.Optional(t, name, &l.Title, wire.Text)
}

// ParseProfileList reads a kind 30000 event.
func ParseProfileList(ev *nostr.Event) (ProfileList, error) {
	return wire.Parse(ev, (*ProfileList).table)
}

// Validate implements [moot.Model].
func (l ProfileList) Validate() error { return wire.Validate(l, (*ProfileList).table) }

// Build implements [moot.Model].
func (l ProfileList) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(l, author, at, (*ProfileList).table)
}
