package civic

import (
	"net/url"
	"strings"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// An Action is something that people can commit to and complete, such as
// writing to a commission (kind 30810).
//
// In [DialectClient] it has only Initiative and Type: the HTTP API takes the
// rest unsigned. In [DialectMCP] and [DialectDraft] it has no CoordinationURL.
type Action struct {
	moot.Meta
	// Slug is the "d" tag. If empty it is [ActionID] of the other fields. An
	// edit keeps it, and so its commitments. In DialectClient it is always made
	// anew, and lacks the hash.
	Slug            string
	Jurisdiction    string
	Initiative      string // its identifier; see [InitiativeID]
	Type            ActionType
	Description     string
	Target          string // free text: whom to write to, or where to go
	Deadline        time.Time
	Template        string // text to start from
	TargetCount     *int   // the completions hoped for
	CoordinationURL string // http, https or mailto
	// Dialect is DialectSpec, DialectClient or DialectMCP, or DialectDraft if it was parsed so.
	Dialect Dialect
}

// An ActionType is what an [Action] asks of people.
type ActionType string

// The action types.
const (
	ActionWrittenComment  ActionType = "written_comment"
	ActionAttendMeeting   ActionType = "attend_meeting"
	ActionPublicComment   ActionType = "public_comment"
	ActionContactOfficial ActionType = "contact_official"
	ActionSignature       ActionType = "signature"
	ActionShare           ActionType = "share"
	ActionCustom          ActionType = "custom"
)

var (
	parseActionType = wire.OneOf(ActionWrittenComment, ActionAttendMeeting, ActionPublicComment,
		ActionContactOfficial, ActionSignature, ActionShare, ActionCustom)

	actionTypeType   = wire.String(parseActionType)
	actionTypeJSON   = wire.Quoted(actionTypeType)
	countJSON        = wire.PointerJSON(wire.JSONCount)
	coordinationJSON = wire.Quoted(wire.String(parseCoordinationURL))
	entityRefType    = model.AddressOf(KindEntity)
)

// ActionID returns the identifier of an action, by which commitments and
// completions name it: action:{initiative}:{type}:{hash of the description}.
func ActionID(initiative string, typ ActionType, description string) string {
	return actionStem(initiative, typ) + ":" + digest(description, 8)
}

// actionStem is an action's identifier without the hash, which is all that the client signs.
func actionStem(initiative string, typ ActionType) string {
	return "action:" + initiative + ":" + string(typ)
}

// stemType returns the type that ends a stem, or "" if s is no stem.
func stemType(s string) ActionType {
	head, last := cutLast(s)
	if initiative, ok := strings.CutPrefix(head, "action:"); !ok || initiative == "" {
		return ""
	}
	typ, _ := parseActionType(last)
	return typ
}

// stemOf returns a whole identifier less its hash, or "" if id is not one.
func stemOf(id string) string {
	if stem, hash := cutLast(id); hash != "" && stemType(stem) != "" {
		return stem
	}
	return ""
}

// cutLast splits at the last colon, since an initiative's identifier holds some too.
func cutLast(s string) (head, last string) {
	i := strings.LastIndexByte(s, ':')
	return s[:max(i, 0)], s[i+1:]
}

func parseCoordinationURL(s string) (string, error) {
	if _, err := wire.ParseURL(s); err == nil {
		return s, nil
	}
	if u, err := url.Parse(s); err == nil && u.Scheme == "mailto" && u.Opaque != "" {
		return s, nil
	}
	return "", wire.Rule("must be an http, https or mailto URL")
}

func actionDialect(ev *nostr.Event) Dialect {
	switch {
	case contentHasPrefix(ev, actionPrefix) && wire.Has(ev.Tags, "action_type"):
		return DialectMCP
	case contentHasPrefix(ev, actionPrefix):
		return DialectClient
	case wire.Has(ev.Tags, "type") && !strings.HasPrefix(strings.TrimSpace(ev.Content), "{"):
		return DialectDraft
	}
	return DialectSpec
}

func (a *Action) table(t *wire.Table) {
	model.Kind(t, &a.Meta, KindAction)
	switch stem := actionStem(a.Initiative, a.Type); {
	case t.Reading():
		a.Dialect = actionDialect(t.Event())
	case a.Dialect == DialectClient:
		a.Slug = stem
	case a.Slug == "", a.Slug == stem && a.Dialect != DialectDraft:
		a.Slug = ActionID(a.Initiative, a.Type, a.Description)
	}
	a.Dialect.check(t, DialectClient, DialectMCP, DialectDraft)
	wire.Essential(t, "d", &a.Slug, wire.Text)
	t.NoConflicts("d", "j")
	switch a.Dialect {
	case DialectClient:
		a.clientTable(t)
	case DialectMCP:
		a.mcpTable(t)
	case DialectDraft:
		a.draftTable(t)
	default:
		a.specTable(t)
	}
}

func (a *Action) specTable(t *wire.Table) {
	wire.Required(t, "j", &a.Jurisdiction, wire.Text)
	t.JSON(func(j *wire.JSON) {
		wire.RequiredMember(j, "initiative_id", &a.Initiative, wire.JSONText)
		wire.RequiredMember(j, "action_type", &a.Type, actionTypeJSON)
		wire.RequiredMember(j, "description", &a.Description, wire.JSONText)
		wire.OptionalMember(j, "target", &a.Target, wire.JSONText)
		wire.OptionalMember(j, "deadline", &a.Deadline, timeJSON)
		wire.OptionalMember(j, "template", &a.Template, wire.JSONText)
		wire.OptionalMember(j, "target_count", &a.TargetCount, countJSON)
		wire.OptionalMember(j, "coordination_url", &a.CoordinationURL, coordinationJSON)
	})
	a.checkSlug(t)
}

func (a *Action) clientTable(t *wire.Table) {
	wire.Required(t, "initiative", &a.Initiative, wire.Text)
	t.NoConflicts("initiative")
	if t.Reading() {
		a.Type = stemType(a.Slug)
	}
	t.Check(stemType(a.Slug) != "" && a.Slug == actionStem(a.Initiative, a.Type),
		"d", a.Slug, "must be action:{initiative}:{type}, with a known type")
	statement(t, actionPrefix, a.Initiative, string(a.Type), createdAtText(t))
}

func (a *Action) mcpTable(t *wire.Table) {
	wire.Required(t, "j", &a.Jurisdiction, wire.Text)
	wire.Required(t, "initiative", &a.Initiative, wire.Text)
	wire.Required(t, "action_type", &a.Type, actionTypeType)
	wire.Optional(t, "description", &a.Description, wire.Text)
	t.NoConflicts("initiative", "action_type", "description")
	a.detailTags(t)
	a.checkSlug(t)
	// With no description tag, the hash is of a text that we never see.
	head, _ := cutLast(t.Event().Content)
	_, hash := cutLast(head)
	if a.Description != "" || !wire.IsHex(hash, 16) {
		hash = digest(a.Description, 16)
	}
	statement(t, actionPrefix, a.Slug, string(a.Type), hash, createdAtText(t))
}

func (a *Action) draftTable(t *wire.Table) {
	parent, _ := entityRefType.Read(t.Old("a"))
	if !parent.IsZero() {
		parent.Identifier = a.Initiative
	}
	wire.Required(t, "a", &parent, model.Address)
	a.Initiative = parent.Identifier
	t.Check(parent.IsZero() || parent.Kind == KindEntity, "a", parent.String(), "must be the address of an entity")
	wire.Required(t, "j", &a.Jurisdiction, wire.Text)
	wire.Required(t, "type", &a.Type, actionTypeType)
	t.NoConflicts("type")
	a.detailTags(t)
	t.Content(&a.Description)
}

func (a *Action) detailTags(t *wire.Table) {
	wire.Optional(t, "target", &a.Target, wire.Text)
	timeTag(t, "deadline", &a.Deadline, timeType)
	wire.Optional(t, "template", &a.Template, wire.Text)
	wire.Optional(t, "target_count", &a.TargetCount, countType)
	t.NoConflicts("target", "deadline", "template", "target_count")
}

// checkSlug does not check the initiative or the hash, because the spec's own
// example gets both wrong. A missing type is reported elsewhere.
func (a *Action) checkSlug(t *wire.Table) {
	t.Check(a.Type == "" || stemType(stemOf(a.Slug)) == a.Type,
		"d", a.Slug, "must be action:{initiative}:{type}:{hash}, with the action's type")
}

// ParseAction reads a kind 30810 event.
func ParseAction(ev *nostr.Event) (Action, error) { return wire.Parse(ev, (*Action).table) }

// Validate implements [moot.Model].
func (a Action) Validate() error { return wire.Validate(a, (*Action).table) }

// Build implements [moot.Model].
func (a Action) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(a, author, at, (*Action).table)
}
