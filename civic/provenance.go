package civic

import (
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Provenance is what a key claims about its own record (kind 10800). It may be
// false: [ResolveHistory] returns it together with what the events show.
type Provenance struct {
	moot.Meta
	FirstVoice      time.Time // written as a date, in UTC
	TotalVoices     *int
	EntitiesTouched *int
	Jurisdiction    string // the primary one
	Attestations    []AttestationClaim
}

// An AttestationClaim is a [Provenance]'s mention of an [Attestation].
type AttestationClaim struct {
	Type         AttestationType
	Jurisdiction string
	Date         time.Time // written as a date, in UTC
}

var claimType = wire.Type[AttestationClaim]{
	Read: func(tag nostr.Tag) (claim AttestationClaim, err error) {
		claim = AttestationClaim{
			wire.Item(tag, 1, parseAttestationType, &err),
			wire.At(tag, 2),
			wire.Item(tag, 3, parseTime, &err),
		}
		if claim.Jurisdiction == "" || wire.At(tag, 3) == "" {
			err = wire.Rule("must have a type, a jurisdiction and a date")
		}
		return claim, err
	},
	Write: func(c AttestationClaim) []string {
		return []string{string(c.Type), c.Jurisdiction, formatTime(c.Date, time.DateOnly)}
	},
}

func (p *Provenance) table(t *wire.Table) {
	model.Kind(t, &p.Meta, KindProvenance)
	timeTag(t, "first-voice", &p.FirstVoice, dateType)
	wire.Optional(t, "total-voices", &p.TotalVoices, countType)
	wire.Optional(t, "entities-touched", &p.EntitiesTouched, countType)
	wire.Optional(t, "j", &p.Jurisdiction, wire.Text)
	wire.Repeated(t, "attestation", &p.Attestations, claimType)
	t.NoConflicts("first-voice", "total-voices", "entities-touched", "j")
}

// ParseProvenance reads a kind 10800 event.
func ParseProvenance(ev *nostr.Event) (Provenance, error) { return wire.Parse(ev, (*Provenance).table) }

// Validate implements [moot.Model].
func (p Provenance) Validate() error { return wire.Validate(p, (*Provenance).table) }

// Build implements [moot.Model].
func (p Provenance) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(p, author, at, (*Provenance).table)
}
