package agora

import (
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A VerifierStatement says how its author verifies campaigns (kind 14672). It
// gives no authority.
type VerifierStatement struct {
	moot.Meta
	Marked  bool   // has the "agora" marker
	Content string // Markdown; empty withdraws the statement
}

func (s *VerifierStatement) table(t *wire.Table) {
	model.Kind(t, &s.Meta, KindVerifierStatement)
	markerTable(t, s.Event, &s.Marked)
	t.Alt("How this account verifies campaigns")
	t.Content(&s.Content)
}

// IsWithdrawn reports whether the statement is blank.
func (s VerifierStatement) IsWithdrawn() bool { return strings.TrimSpace(s.Content) == "" }

// ParseVerifierStatement reads a kind 14672 event.
func ParseVerifierStatement(ev *nostr.Event) (VerifierStatement, error) {
	return wire.Parse(ev, (*VerifierStatement).table)
}

// Validate implements [moot.Model].
func (s VerifierStatement) Validate() error { return wire.Validate(s, (*VerifierStatement).table) }

// Build implements [moot.Model].
func (s VerifierStatement) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(s, author, at, (*VerifierStatement).table)
}
