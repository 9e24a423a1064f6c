package communikey

import (
	"encoding/json"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Form is the template of an application (kind 30168, NIP-101). A private one
// has no Fields: they are encrypted in its content, which survives an edit.
type Form struct {
	moot.Meta
	Slug        string // the "d" tag
	Name        string
	Description string
	Community   string // a claim, until that community names the form
	Section     string // the name of the one that it applies to: see [State.OfferedForm]
	Relays      []string
	Fields      []Field

	// Legacy is the older layout without a "settings" tag, in which a field has
	// a Default. It is written back as it came.
	Legacy bool
	Branch moot.Address // a community of kind 32222, in place of Community
}

func (f *Form) table(t *wire.Table) {
	model.Kind(t, &f.Meta, KindForm)
	wire.Required(t, "d", &f.Slug, wire.Text)
	wire.Optional(t, "name", &f.Name, wire.Text)
	if t.Reading() {
		f.Legacy = !wire.Has(t.Event().Tags, "settings")
	}
	if f.Legacy {
		wire.Optional(t, "description", &f.Description, wire.Text)
	} else {
		f.settingsTable(t)
	}
	offered := f.Section != "" && f.Section != wire.At(t.Old("content"), 1)
	addressed := branchTable(t, &f.Branch, f.Event) || communityTable(t, "h", &f.Community, f.Event, offered)
	wire.Optional(t, "content", &f.Section, wire.Text)
	wire.Repeated(t, "relay", &f.Relays, wire.Relay)
	wire.Repeated(t, "field", &f.Fields, fieldLayout{legacy: f.Legacy, required: addressed}.tagType())

	if t.Strict() {
		seen := map[string]bool{}
		for _, field := range f.Fields {
			t.Check(!seen[field.ID], "field", field.ID, "must have an id of its own")
			t.Check(f.Legacy || field.Default == "", "field", field.ID, "can have a default only in a legacy form")
			seen[field.ID] = true
		}
	}
}

var settingsType = wire.String(func(text string) (string, error) {
	_, err := wire.ParseObject(text)
	return text, err
})

func (f *Form) settingsTable(t *wire.Table) {
	old := t.Old("settings")
	text := wire.At(old, 1)
	settings, err := wire.ParseObject(text)
	var description string
	_ = json.Unmarshal(settings.Get("description"), &description) // absent unless a string
	switch {
	case t.Reading():
		f.Description = description
	case f.Description != description:
		settings.Delete("description")
		if f.Description != "" {
			settings.Set("description", wire.QuoteJSON(f.Description))
		}
		text = settings.String()
	case old == nil:
		text = "{}"
	case err != nil:
		text = "" // carried along as it is
	}
	wire.Optional(t, "settings", &text, settingsType)
}

// Respond returns a response to a parsed form, which names its community as that needs.
func (f Form) Respond(answers ...Answer) Response {
	return Response{Form: f.Address(), Branch: f.Branch, Answers: answers}
}

// ParseForm reads a kind 30168 event.
func ParseForm(ev *nostr.Event) (Form, error) { return wire.Parse(ev, (*Form).table) }

// Validate implements [moot.Model].
func (f Form) Validate() error { return wire.Validate(f, (*Form).table) }

// Build implements [moot.Model].
func (f Form) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(f, author, at, (*Form).table)
}

// Budabit's definition names no forms. A moderator offers one by naming the
// community and a section in it.

func offersForm(ev *nostr.Event, community moot.Address) bool {
	return ev.Kind == KindForm && wire.Has(ev.Tags, "content") && addressedCommunity(ev.Tags) == community
}

func (s *State) judgeOffer(ev *nostr.Event) moot.Reason {
	if !offersForm(ev, s.address) {
		return moot.ReasonUnrelated
	}
	return s.mayModerate(ev.PubKey, wire.Value(ev.Tags, "content"))
}

// selectOffers returns the forms that moderators offer, newest first.
func (s *State) selectOffers() []*nostr.Event { return s.input.Due(s.input.Select(s.judgeOffer)) }

// OfferedForm returns the newest form in which the community's key or a moderator of
// the section names both. That is how Budabit finds the form to apply with. Other
// apps name it in [Section.Form].
func (s *State) OfferedForm(section string) (Form, bool) {
	for _, ev := range s.offers {
		if wire.Value(ev.Tags, "content") == section {
			form, err := ParseForm(ev)
			return form, err == nil
		}
	}
	return Form{}, false
}
