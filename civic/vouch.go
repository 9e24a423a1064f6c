package civic

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Vouch is one key's endorsement of another (kind 1800). Unlike an [Attestation]
// it does not affect a tally. To withdraw it, sign moot.Delete of its event.
type Vouch struct {
	moot.Meta
	Subject      string // a public key
	Jurisdiction string
	Content      string // how the author knows them
}

func (v *Vouch) table(t *wire.Table) {
	model.Kind(t, &v.Meta, KindVouch)
	wire.Essential(t, "p", &v.Subject, wire.Hex)
	wire.Optional(t, "j", &v.Jurisdiction, wire.Text)
	t.NoConflicts("p", "j")
	t.Check(v.Subject != t.Event().PubKey, "p", v.Subject, "must not be the author: nobody can vouch for themselves")
	t.Content(&v.Content)
}

// ParseVouch reads a kind 1800 event.
func ParseVouch(ev *nostr.Event) (Vouch, error) { return wire.Parse(ev, (*Vouch).table) }

// Validate implements [moot.Model].
func (v Vouch) Validate() error { return wire.Validate(v, (*Vouch).table) }

// Build implements [moot.Model].
func (v Vouch) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(v, author, at, (*Vouch).table)
}
