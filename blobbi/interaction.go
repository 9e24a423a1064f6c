package blobbi

import (
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// An Interaction is one act of care for a pet, by anyone (kind 1124). See
// [ResolveInteractions] for what it does.
type Interaction struct {
	moot.Meta
	Pet    moot.Address
	Action Action
	Origin string // the "source" tag: where in the app it was done, such as "companion"
	Item   string // the id of the [Item] that was used
}

// An Action is what an [Interaction] does.
type Action string

// The actions.
const (
	ActionFeed     Action = "feed"
	ActionPlay     Action = "play"
	ActionClean    Action = "clean"
	ActionMedicate Action = "medicate"
	ActionBoost    Action = "boost"
)

// Effect returns what the action does when no known item is used.
func (a Action) Effect() Effect {
	switch a {
	case ActionFeed:
		return Effect{Hunger: 10}
	case ActionPlay:
		return Effect{Happiness: 10, Energy: -5}
	case ActionClean:
		return Effect{Hygiene: 15}
	case ActionMedicate:
		return Effect{Health: 10}
	case ActionBoost:
		return Effect{Energy: 15}
	}
	return Effect{}
}

var (
	petAddressType = model.AddressOf(KindPet)
	actionType     = wire.Enum(ActionFeed, ActionPlay, ActionClean, ActionMedicate, ActionBoost)
)

func (i *Interaction) table(t *wire.Table) {
	model.Kind(t, &i.Meta, KindInteraction)
	if wire.Essential(t, "a", &i.Pet, petAddressType) {
		slug := i.Pet.Identifier
		t.Need(slug != "" && !strings.Contains(slug, ":"), "a", slug, "must end in a pet's slug, which has no colon")
		t.Derived("p", i.Pet.PubKey)
	}
	wire.Essential(t, "action", &i.Action, actionType)
	wire.Required(t, "source", &i.Origin, wire.Text)
	i.idTable(t)
	text(t, "item", &i.Item)
	t.Alt("Blobbi interaction: " + string(i.Action))
}

// idTable binds the optional tag that repeats the id in a canonical slug.
func (i *Interaction) idTable(t *wire.Table) {
	id := petID(i.Pet.Identifier)
	if id == "" {
		return
	}
	if i.Event == nil || wire.Value(i.Event.Tags, "blobbi") != "" {
		t.Derived("blobbi", id)
	}
}

// ParseInteraction reads a kind 1124 event.
func ParseInteraction(ev *nostr.Event) (Interaction, error) {
	return wire.Parse(ev, (*Interaction).table)
}

// Validate implements [moot.Model].
func (i Interaction) Validate() error { return wire.Validate(i, (*Interaction).table) }

// Build implements [moot.Model].
func (i Interaction) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(i, author, at, (*Interaction).table)
}
