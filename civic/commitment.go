package civic

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Commitment is its author's promise to take an action (kind 30811). To take
// it back, set Withdrawn with moot.Edit.
type Commitment struct {
	moot.Meta
	// Action's Identifier is an [ActionID]. DialectClient and DialectLegacy do
	// not name the action's creator, so Parse leaves its PubKey empty. They
	// refuse an identifier without its hash, such as a DialectClient action's Slug.
	Action       moot.Address
	Jurisdiction string // required in DialectClient and DialectLegacy
	// Withdrawn is written in DialectClient, the only withdrawal that CivicOS
	// knows, unless the dialect is DialectDraft.
	Withdrawn bool
	Dialect   Dialect // any
}

var statusType = wire.Enum("committed", "completed", "withdrawn")

func (c *Commitment) table(t *wire.Table) {
	if c.Withdrawn && c.Dialect != DialectDraft {
		c.Dialect = DialectClient
	}
	openResponse(t, &c.Meta, &c.Dialect, commitments)
	if c.Dialect == DialectClient || c.Dialect == DialectLegacy {
		c.clientTable(t)
		return
	}
	slug := addressedAction(t, c.Event, &c.Action, c.Dialect, commitments)
	wire.Optional(t, "j", &c.Jurisdiction, wire.Text)
	if c.Dialect == DialectMCP {
		statement(t, commitmentPrefix, slug, c.Action.String())
		return
	}
	if c.Dialect == DialectDraft {
		c.statusTag(t)
	}
	noStatement(t)
}

func (c *Commitment) clientTable(t *wire.Table) {
	namedAction(t, c.Event, &c.Action, c.Withdrawn)
	if t.Reading() {
		c.Withdrawn = wire.At(t.Old("action"), 1) == verbWithdraw
	}
	if c.Withdrawn {
		t.Derived("action", verbWithdraw)
		statement(t, withdrawPrefix, c.Action.Identifier, createdAtText(t))
		return
	}
	wire.Required(t, "j", &c.Jurisdiction, wire.Text)
	t.Derived("action", verbCommitment)
	statement(t, actionPrefix, c.Action.Identifier, verbCommitment, createdAtText(t))
}

// statusTag reads "completed" as committed: only a [Completion] completes.
func (c *Commitment) statusTag(t *wire.Table) {
	status := "committed"
	if c.Withdrawn {
		status = "withdrawn"
	} else if t.Old("status", "completed") != nil {
		status = "completed"
	}
	wire.Required(t, "status", &status, statusType)
	t.NoConflicts("status")
	c.Withdrawn = status == "withdrawn"
}

// Copies returns the addresses of a parsed commitment in every dialect, for moot.DeleteAll.
func (c Commitment) Copies() []moot.Address { return commitments.copies(c.Author, c.Action.Identifier) }

// ParseCommitment reads a kind 30811 event, or a legacy one of kind 30801.
func ParseCommitment(ev *nostr.Event) (Commitment, error) { return wire.Parse(ev, (*Commitment).table) }

// Validate implements [moot.Model].
func (c Commitment) Validate() error { return wire.Validate(c, (*Commitment).table) }

// Build implements [moot.Model].
func (c Commitment) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(c, author, at, (*Commitment).table)
}
