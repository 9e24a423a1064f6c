package moot

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// A Model is one kind of event as a struct.
type Model interface {
	// Validate reports every problem at once, as an [InvalidError].
	Validate() error
	// Build returns the unsigned event in canonical form, the same for the same
	// input. It refuses what Validate does, except for a malformed optional tag
	// that came with a parsed event, which it carries along.
	Build(author string, at nostr.Timestamp) (*nostr.Event, error)
}

// Meta is embedded in every model. Parse fills it in; leave it zero in a new model.
type Meta struct {
	ID        string
	Author    string
	CreatedAt nostr.Timestamp

	// Extra holds the tags that the model has no field for or could not read.
	// Build writes them back, so tags of your own, such as "client" or
	// "expiration", go here.
	Extra nostr.Tags

	// Event is a copy of the event that the model was parsed from. Build takes
	// relay hints and unknown JSON members from it.
	Event *nostr.Event
}

// Address returns the address of the event that the model was parsed from. It
// is zero for a new model and for a kind that has none.
func (m Meta) Address() Address { return AddressOf(m.Event) }

// bind opens a model's table, as model.Kind does for the spec packages.
func (m *Meta) bind(t *wire.Table, kind int) {
	t.Open(&m.ID, &m.Author, &m.CreatedAt, &m.Extra, &m.Event, kind)
}

func (m Meta) source() *nostr.Event { return m.Event }

// follows returns the time that a new version must be later than.
func (m Meta) follows() nostr.Timestamp { return m.CreatedAt }
