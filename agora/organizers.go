package agora

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Organizers is the list of every country's organizers (kind 30078). The admins
// share one list, so edit the list from [ResolveTrust]. To dismiss everyone, sign an
// empty list: once relays drop a deleted list, another admin's older one counts again.
type Organizers struct {
	moot.Meta
	Appointed []Organizer
}

// An Organizer is a key's appointment for one country. A key may have several.
type Organizer struct {
	PubKey  string
	Country Country
	Relay   string // a hint
}

var (
	// organizerSlugs are the list's "d" and its older spelling.
	organizerSlugs = []string{"agora-organizers", "pathos-organizers"}

	organizerType = wire.Type[Organizer]{
		Read: func(tag nostr.Tag) (o Organizer, err error) {
			o.PubKey = wire.Item(tag, 1, wire.ParseHex, &err)
			o.Relay = wire.Item(tag, 2, wire.ParseHint, &err)
			o.Country = wire.Item(tag, 3, readCountry, &err)
			return o, err
		},
		Write: func(o Organizer) []string { return []string{o.PubKey, o.Relay, string(o.Country)} },
	}
)

func (o *Organizers) table(t *wire.Table) {
	model.Kind(t, &o.Meta, KindAppData)
	if t.Reading() && !hasSlug(t.Event(), KindAppData, organizerSlugs) {
		t.NotMine("it is not Agora's list of organizers")
		return
	}
	slug := organizerSlugs[0]
	wire.Essential(t, "d", &slug, wire.Text)
	wire.Repeated(t, "p", &o.Appointed, organizerType)
	t.Alt("Organizer appointments")
}

func hasSlug(ev *nostr.Event, kind int, slugs []string) bool {
	return ev.Kind == kind && slices.Contains(slugs, wire.Value(ev.Tags, "d"))
}

// Copies returns the author's list under both of its names, for moot.DeleteAll.
func (o Organizers) Copies() []moot.Address { return copiesOf(o.Event, organizerSlugs) }

// ParseOrganizers reads a kind 30078 event whose "d" is "agora-organizers",
// or the older "pathos-organizers". Any other is moot.ErrWrongKind.
func ParseOrganizers(ev *nostr.Event) (Organizers, error) { return wire.Parse(ev, (*Organizers).table) }

// Validate implements [moot.Model].
func (o Organizers) Validate() error { return wire.Validate(o, (*Organizers).table) }

// Build implements [moot.Model].
func (o Organizers) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(o, author, at, (*Organizers).table)
}
