package civic

import (
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// What commitments and completions, the responses to an action, have in common.

// The values of the client's "action" tag.
const (
	verbCommitment = "commitment"
	verbWithdraw   = "withdraw"
	verbCompletion = "completion"
)

var actionRefType = model.AddressOf(KindAction)

// A responseType is commitments or completions.
type responseType struct {
	kind, legacyKind int
	verb             string // starts the "d" tag, outside the client's layout
}

var (
	commitments = responseType{KindCommitment, KindEntity, "commit"}
	completions = responseType{KindCompletion, KindSubscription, "complete"}
)

// slugPrefixes returns the two ways in which a "d" tag names its author.
func (r responseType) slugPrefixes(author string) (long, short string) {
	return r.verb + ":" + author + ":", r.verb + ":" + author[:min(16, len(author))] + ":"
}

// copies returns where the dialects put an author's response to the action with an identifier.
func (r responseType) copies(author, id string) []moot.Address {
	if author == "" || id == "" {
		return nil
	}
	long, short := r.slugPrefixes(author)
	return []moot.Address{
		{Kind: r.kind, PubKey: author, Identifier: long + id},
		{Kind: r.kind, PubKey: author, Identifier: short + id},
		{Kind: r.kind, PubKey: author, Identifier: id},
		{Kind: r.legacyKind, PubKey: author, Identifier: id},
	}
}

// isClientResponse recognises the client's layout, under any kind.
func isClientResponse(ev *nostr.Event) bool {
	switch wire.Value(ev.Tags, "action") {
	case verbCommitment, verbWithdraw, verbCompletion:
		return true
	}
	return contentHasPrefix(ev, actionPrefix) || contentHasPrefix(ev, withdrawPrefix)
}

// openResponse opens the table of a response, whose kind depends on its dialect.
func openResponse(t *wire.Table, m *moot.Meta, d *Dialect, r responseType) {
	kind := r.kind
	if !t.Reading() && *d == DialectLegacy {
		kind = r.legacyKind
	}
	model.Kind(t, m, kind, r.legacyKind)
	d.check(t, DialectClient, DialectMCP, DialectLegacy, DialectDraft)
	t.NoConflicts("d", "j")
	if !t.Reading() {
		return
	}
	if *d = responseDialect(t.Event()); t.Event().Kind == r.legacyKind && *d != DialectLegacy {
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

// actionOf reads the same tag as a parser would: "d" in the client's layout, which
// names no creator, else the first "a" that names an action.
func actionOf(ev *nostr.Event) moot.Address {
	if isClientResponse(ev) {
		return moot.Address{Kind: KindAction, Identifier: wire.Value(ev.Tags, "d")}
	}
	for tag := range ev.Tags.FindAll("a") {
		if a, err := actionRefType.Read(tag); err == nil {
			return a
		}
	}
	return moot.Address{}
}

// namedAction binds the client's "d" tag, which is the action's identifier. The server
// knows only whole ones, but an event that names another can be edited or withdrawn.
func namedAction(t *wire.Table, source *nostr.Event, action *moot.Address, withdrawn bool) {
	action.Kind = KindAction
	if wire.Essential(t, "d", &action.Identifier, wire.Text) && !t.Reading() {
		id := action.Identifier
		asParsed := source != nil && actionOf(source).Identifier == id && (withdrawn || isClientResponse(source))
		t.Check(asParsed || stemOf(id) != "", "d", id, "must be a whole ActionID, with the hash by which the server knows the action")
	}
	t.NoConflicts("action")
}

// addressedAction binds the "d" and "a" tags of the other dialects, and returns the former.
func addressedAction(t *wire.Table, source *nostr.Event, action *moot.Address, d Dialect, r responseType) string {
	if t.Reading() {
		wire.Essential(t, "a", action, actionRefType)
	}
	slug := responseSlug(t, source, *action, d, r)
	got := slug
	wire.Required(t, "d", &got, wire.Text)
	t.Check(got == slug || action.IsZero(), "d", got, "must be "+r.verb+":{pubkey}:{action}, with the author's own key and the action of the a tag")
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
func responseSlug(t *wire.Table, source *nostr.Event, action moot.Address, d Dialect, r responseType) string {
	long, short := r.slugPrefixes(t.Event().PubKey)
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
