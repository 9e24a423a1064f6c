package civic

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// An Attestation is an issuer's claim that a key belongs to someone in a
// jurisdiction (kind 30850). The issuer signs it, never the subject. It counts only
// under a [Trust] that names that issuer.
type Attestation struct {
	moot.Meta
	Subject      string // a public key
	Jurisdiction string
	Type         AttestationType
}

// An AttestationType is how an issuer checked the subject.
type AttestationType string

// The attestation types.
const (
	AttestationPhysical         AttestationType = "physical"
	AttestationCommunityVouched AttestationType = "community-vouched"
	AttestationMail             AttestationType = "mail"
)

var (
	parseAttestationType = wire.OneOf(AttestationPhysical, AttestationCommunityVouched, AttestationMail)
	attestationTypeType  = wire.String(parseAttestationType)
)

const attestationSlugPrefix = "attest:"

func attestationSlug(jurisdiction, subject string) string {
	return attestationSlugPrefix + jurisdiction + ":" + subject
}

func (a *Attestation) table(t *wire.Table) {
	model.Kind(t, &a.Meta, KindAttestation)
	slug := attestationSlug(a.Jurisdiction, a.Subject)
	named := wire.Required(t, "d", &slug, wire.Text)
	wire.Essential(t, "p", &a.Subject, wire.Hex)
	wire.Essential(t, "j", &a.Jurisdiction, wire.Text)
	wire.Required(t, "type", &a.Type, attestationTypeType)
	t.NoConflicts("d", "p", "j", "type")
	t.Check(!named || slug == attestationSlug(a.Jurisdiction, a.Subject), "d", slug, "must be attest:{jurisdiction}:{subject}, as in the j and p tags")
	t.Check(a.Subject != t.Event().PubKey, "p", a.Subject, "must not be the author: nobody can attest themselves")
	statement(t, attestationPrefix, a.Jurisdiction, string(a.Type), createdAtText(t))
}

// ParseAttestation reads a kind 30850 event.
func ParseAttestation(ev *nostr.Event) (Attestation, error) {
	return wire.Parse(ev, (*Attestation).table)
}

// Validate implements [moot.Model].
func (a Attestation) Validate() error { return wire.Validate(a, (*Attestation).table) }

// Build implements [moot.Model].
func (a Attestation) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(a, author, at, (*Attestation).table)
}
