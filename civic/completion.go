package civic

import (
	"cmp"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Completion is its author's claim to have taken an action (kind 30812).
//
// In [DialectClient] and [DialectLegacy] it has no EvidenceType or CompletedAt, in
// [DialectMCP] no CompletedAt, and in [DialectDraft] no Evidence.
type Completion struct {
	moot.Meta
	Action       moot.Address // as in a [Commitment]
	Jurisdiction string       // required in DialectClient and DialectLegacy
	EvidenceType EvidenceType // empty is EvidenceSelfReport
	Evidence     string       // free text, so not a link that is safe to show
	CompletedAt  time.Time
	Dialect      Dialect // any
}

// An EvidenceType is what backs a [Completion]. Each is only its author's
// claim, EvidenceVerified too.
type EvidenceType string

// The evidence types.
const (
	EvidenceSelfReport        EvidenceType = "self_report"
	EvidenceEmailConfirmation EvidenceType = "email_confirmation"
	EvidenceAttendanceCheck   EvidenceType = "attendance_check"
	EvidenceVerified          EvidenceType = "verified"
)

var (
	evidenceTypeType = wire.Enum(EvidenceSelfReport, EvidenceEmailConfirmation, EvidenceAttendanceCheck, EvidenceVerified)
	evidenceTypeJSON = wire.Quoted(evidenceTypeType)
)

func (c *Completion) table(t *wire.Table) {
	openResponse(t, &c.Meta, &c.Dialect, completions)
	c.EvidenceType = cmp.Or(c.EvidenceType, EvidenceSelfReport)
	if c.Dialect == DialectClient || c.Dialect == DialectLegacy {
		c.clientTable(t)
		return
	}
	slug := addressedAction(t, c.Event, &c.Action, c.Dialect, completions)
	wire.Optional(t, "j", &c.Jurisdiction, wire.Text)
	switch c.Dialect {
	case DialectMCP:
		wire.Required(t, "evidence_type", &c.EvidenceType, evidenceTypeType)
		wire.Optional(t, "evidence", &c.Evidence, wire.Text)
		t.NoConflicts("evidence_type", "evidence")
		statement(t, completionPrefix, slug, c.Action.String(), string(c.EvidenceType))
	case DialectDraft:
		wire.Required(t, "evidence", &c.EvidenceType, evidenceTypeType)
		timeTag(t, "completed_at", &c.CompletedAt, timeType)
		t.NoConflicts("evidence", "completed_at")
		t.Content(new(""))
	default:
		t.JSON(func(j *wire.JSON) {
			wire.RequiredMember(j, "evidence_type", &c.EvidenceType, evidenceTypeJSON)
			wire.OptionalMember(j, "evidence_content", &c.Evidence, wire.JSONText)
			wire.OptionalMember(j, "completed_at", &c.CompletedAt, timeJSON)
		})
	}
}

func (c *Completion) clientTable(t *wire.Table) {
	namedAction(t, c.Event, &c.Action, false)
	wire.Required(t, "j", &c.Jurisdiction, wire.Text)
	t.Derived("action", verbCompletion)
	parts := []string{c.Action.Identifier, verbCompletion, createdAtText(t)}
	if wire.Optional(t, "evidence", &c.Evidence, wire.Text) {
		parts = append(parts, c.Evidence)
	}
	t.NoConflicts("evidence")
	statement(t, actionPrefix, parts...)
}

// Copies returns the addresses of a parsed completion in every dialect, for moot.DeleteAll.
func (c Completion) Copies() []moot.Address { return completions.copies(c.Author, c.Action.Identifier) }

// ParseCompletion reads a kind 30812 event, or a legacy one of kind 30802.
func ParseCompletion(ev *nostr.Event) (Completion, error) { return wire.Parse(ev, (*Completion).table) }

// Validate implements [moot.Model].
func (c Completion) Validate() error { return wire.Validate(c, (*Completion).table) }

// Build implements [moot.Model].
func (c Completion) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(c, author, at, (*Completion).table)
}
