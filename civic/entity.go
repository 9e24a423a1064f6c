package civic

import (
	"bytes"
	"encoding/json"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// An Entity is something to take a stance on: a decision, a meeting, an agenda
// item or an initiative (kind 30801). Anyone can publish one under any slug, so
// show those of [ResolveEntities].
type Entity struct {
	moot.Meta
	Slug         string // the "d" tag, by which voices and comments name it
	Jurisdiction string
	Type         EntityType
	Title        string
	Topics       []string
	Description  string
	Outcome      Outcome
	// Details is a JSON object of the content's other members, which depend on
	// the type and which the spec does not list.
	Details json.RawMessage
}

// An EntityType is what sort of thing an [Entity] is.
type EntityType string

// The entity types.
const (
	EntityDecision   EntityType = "decision"
	EntityInitiative EntityType = "initiative"
	EntityAgendaItem EntityType = "agenda_item"
	EntityMeeting    EntityType = "meeting"
)

// An Outcome is what became of an [Entity].
type Outcome string

// The outcomes.
const (
	OutcomePending  Outcome = "pending"
	OutcomeApproved Outcome = "approved"
	OutcomeDenied   Outcome = "denied"
	OutcomeDeferred Outcome = "deferred"
	OutcomePassed   Outcome = "passed"
	OutcomeFailed   Outcome = "failed"
)

var (
	parseEntityType = wire.OneOf(EntityDecision, EntityInitiative, EntityAgendaItem, EntityMeeting)

	entityTypeType = wire.String(parseEntityType)
	outcomeJSON    = wire.Quoted(wire.Enum(OutcomePending, OutcomeApproved, OutcomeDenied, OutcomeDeferred, OutcomePassed, OutcomeFailed))
	entityMembers  = [...]string{"description", "outcome"}
)

func (e *Entity) table(t *wire.Table) {
	model.Kind(t, &e.Meta, KindEntity)
	if t.Reading() && isClientResponse(t.Event()) {
		t.NotMine("it is a legacy commitment, not an entity")
		return
	}
	wire.Essential(t, "d", &e.Slug, wire.Text)
	wire.Required(t, "j", &e.Jurisdiction, wire.Text)
	wire.Required(t, "type", &e.Type, entityTypeType)
	wire.Required(t, "title", &e.Title, wire.Text)
	wire.Repeated(t, "t", &e.Topics, wire.Text)
	t.NoConflicts("d", "j", "type", "title")
	e.bindDetails(t)
	t.JSON(func(j *wire.JSON) {
		wire.OptionalMember(j, "description", &e.Description, wire.JSONText)
		wire.OptionalMember(j, "outcome", &e.Outcome, outcomeJSON)
	})
}

// bindDetails comes before the members that have fields, which are then written over it.
func (e *Entity) bindDetails(t *wire.Table) {
	content := t.Event().Content
	old := detailsOf(content)
	if t.Reading() {
		e.Details = old
		return
	}
	if bytes.Equal(e.Details, old) {
		return
	}
	object, err := wire.ParseObject(string(e.Details))
	t.Check(err == nil || len(e.Details) == 0, "details", string(e.Details), "must be a JSON object")
	before, _ := wire.ParseObject(content)
	for _, name := range entityMembers {
		t.Check(object.Get(name) == nil, "details", name, "has a field of its own")
		if raw := before.Get(name); raw != nil {
			object.Set(name, raw)
		}
	}
	t.Content(new(object.String()))
}

func detailsOf(content string) json.RawMessage {
	object, _ := wire.ParseObject(content) // content that is not an object has no details
	for _, name := range entityMembers {
		object.Delete(name)
	}
	if object.Len() == 0 {
		return nil
	}
	return json.RawMessage(object.String())
}

// ParseEntity reads a kind 30801 event that is not a legacy [Commitment].
func ParseEntity(ev *nostr.Event) (Entity, error) { return wire.Parse(ev, (*Entity).table) }

// Validate implements [moot.Model].
func (e Entity) Validate() error { return wire.Validate(e, (*Entity).table) }

// Build implements [moot.Model].
func (e Entity) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(e, author, at, (*Entity).table)
}
