package blobbi

import (
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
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
func (a Action) Effect() Effect { return actionEffects[a] }

var actionEffects = map[Action]Effect{
	ActionFeed:     {Hunger: 10},
	ActionPlay:     {Happiness: 10, Energy: -5},
	ActionClean:    {Hygiene: 15},
	ActionMedicate: {Health: 10},
	ActionBoost:    {Energy: 15},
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
	// An optional tag repeats the id in a canonical slug.
	if id := petID(i.Pet.Identifier); id != "" && (i.Event == nil || wire.Value(i.Event.Tags, "blobbi") != "") {
		t.Derived("blobbi", id)
	}
	text(t, "item", &i.Item)
	t.Alt("Blobbi interaction: " + string(i.Action))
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
