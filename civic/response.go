package civic

import (
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// What commitments and completions, the responses to an action, have in common.

// The values of the client's "action" tag.
const (
	verbCommitment = "commitment"
	verbWithdraw   = "withdraw"
	verbCompletion = "completion"
)

var actionRefType = model.AddressOf(KindAction)

// isClientResponse recognises the client's layout, under any kind.
func isClientResponse(ev *nostr.Event) bool {
	switch wire.Value(ev.Tags, "action") {
	case verbCommitment, verbWithdraw, verbCompletion:
		return true
	}
	return contentHasPrefix(ev, actionPrefix) || contentHasPrefix(ev, withdrawPrefix)
}

// openResponse opens the table of a response, whose kind depends on its dialect.
func openResponse(t *wire.Table, m *moot.Meta, d *Dialect, kind, legacyKind int) {
	if !t.Reading() && *d == DialectLegacy {
		kind = legacyKind
	}
	model.Kind(t, m, kind, legacyKind)
	d.check(t, DialectClient, DialectMCP, DialectLegacy, DialectDraft)
	t.NoConflicts("d", "j")
	if !t.Reading() {
		return
	}
	if *d = responseDialect(t.Event()); t.Event().Kind == legacyKind && *d != DialectLegacy {
		t.NotMine("it has no action tag, so it is not a legacy commitment or completion")
	}
}

func responseDialect(ev *nostr.Event) Dialect {
	commits, completes := ev.Kind == KindCommitment, ev.Kind == KindCompletion
	switch client := isClientResponse(ev); {
	case client && (commits || completes):
		return DialectClient
	case client:
		return DialectLegacy
	case commits && contentHasPrefix(ev, commitmentPrefix), completes && contentHasPrefix(ev, completionPrefix):
		return DialectMCP
	case commits && wire.Has(ev.Tags, "status"), completes && ev.Content == "" && wire.Has(ev.Tags, "evidence"):
		return DialectDraft
	}
	return DialectSpec
}

// namedAction binds the client's "d" tag, which is the action's identifier.
func namedAction(t *wire.Table, action *moot.Address) {
	action.Kind = KindAction
	wire.Essential(t, "d", &action.Identifier, wire.Text)
	t.NoConflicts("action")
}

// addressedAction binds the "d" and "a" tags of the other dialects, and returns the former.
func addressedAction(t *wire.Table, source *nostr.Event, action *moot.Address, d Dialect, verb string) string {
	if t.Reading() {
		wire.Essential(t, "a", action, actionRefType)
	}
	slug := responseSlug(t, source, *action, d, verb)
	got := slug
	wire.Required(t, "d", &got, wire.Text)
	t.Check(got == slug || action.IsZero(), "d", got, "must be "+verb+":{pubkey}:{action}, with the author's own key and the action of the a tag")
	if !t.Reading() {
		wire.Essential(t, "a", action, actionRefType)
	}
	t.Check(action.IsZero() || action.Identifier != "", "a", action.String(), "must have an identifier")
	for _, tag := range t.Unread() {
		if other, err := actionRefType.Read(tag); tag[0] == "a" && err == nil {
			t.Check(other == *action, "a", tag[1], "conflicts with an earlier tag of that name")
		}
	}
	return slug
}

// responseSlug returns the "d" tag that the author must use. Within a dialect it
// is the parsed event's where that will do, so that an edit replaces it.
func responseSlug(t *wire.Table, source *nostr.Event, action moot.Address, d Dialect, verb string) string {
	author := t.Event().PubKey
	long, short := verb+":"+author+":", verb+":"+author[:min(16, len(author))]+":"
	var old string
	if source != nil && responseDialect(source) == d {
		old = wire.Value(source.Tags, "d")
	}
	// The draft does not say what follows the key.
	free := d == DialectDraft && t.Old("a", action.String()) != nil
	for _, prefix := range [...]string{long, short} {
		if rest, ok := strings.CutPrefix(old, prefix); ok && (free || rest == action.Identifier) {
			return old
		}
	}
	if d == DialectMCP {
		return short + action.Identifier
	}
	return long + action.Identifier
}
