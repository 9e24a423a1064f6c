package civic

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// A Dialect is one of the forms in which an event is written. Parse reports it
// and Build writes it, so an edit keeps its form. Build leaves out the fields
// that a form has no place for.
type Dialect string

// The dialects. Each model lists those that it has.
const (
	// DialectSpec is the form that the spec describes.
	DialectSpec Dialect = ""
	// DialectClient is what the browser extension signs. The CivicOS HTTP API
	// accepts nothing else, not even one more tag, so leave Extra empty.
	DialectClient Dialect = "client"
	// DialectMCP is what the personal MCP server signs.
	DialectMCP Dialect = "mcp"
	// DialectLegacy is DialectClient under the kind of an entity or subscription.
	DialectLegacy Dialect = "legacy"
	// DialectDraft is the form of an older design document.
	DialectDraft Dialect = "draft"
)

// check refuses a dialect that the model does not have.
func (d Dialect) check(t *wire.Table, has ...Dialect) {
	t.Check(d == DialectSpec || slices.Contains(has, d), "dialect", string(d), "is not a form of this event")
}

// Prefixes of the contents that repeat their event's tags.
const (
	statementPrefix   = "civicos:"
	voicePrefix       = "civicos:voice:v1:"
	initiativePrefix  = "civicos:initiative:v1:"
	actionPrefix      = "civicos:action:v1:"
	withdrawPrefix    = "civicos:withdraw:v1:"
	commitmentPrefix  = "civicos:commitment:v1:"
	completionPrefix  = "civicos:completion:v1:"
	attestationPrefix = "civicos:attestation:v1:"
	linkPrefix        = "civicos:link:v1:"
)

// statement binds a content that restates the event. Its parts may hold colons,
// so it is checked by writing it again, never by splitting it.
func statement(t *wire.Table, prefix string, parts ...string) {
	if !t.Strict() {
		return
	}
	want := prefix + strings.Join(parts, ":")
	got := want
	if t.Content(&got); got != want {
		t.Check(false, "content", got, "must agree with the tags and the time: "+wire.Quote(want))
	}
}

// noStatement clears what another dialect left in a content that has no field.
func noStatement(t *wire.Table) {
	if !t.Reading() && contentHasPrefix(t.Event(), statementPrefix) {
		t.Content(new(""))
	}
}

func contentHasPrefix(ev *nostr.Event, prefix string) bool {
	return strings.HasPrefix(ev.Content, prefix)
}

// createdAtText formats the event's time for a statement.
func createdAtText(t *wire.Table) string { return wire.FormatInt64(int64(t.Event().CreatedAt)) }

// digest returns the first n hex digits of the SHA-256 of text.
func digest(text string, n int) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:n/2])
}

// dropStaleWork drops the parsed event's proof of work (NIP-13) in an edit. It was
// valid for one id only, and the HTTP API refuses the tag.
func dropStaleWork(t *wire.Table, source *nostr.Event) {
	if old := t.Old("nonce"); old != nil && !t.Reading() && t.Event().CreatedAt != source.CreatedAt {
		t.Drop(func(tag nostr.Tag) bool { return slices.Equal(tag, old) })
	}
}

// rewritten reports whether a content is being written that the parsed event did not have.
func rewritten(t *wire.Table, source *nostr.Event, content string) bool {
	return !t.Reading() && (source == nil || source.Content != content)
}
