package blobbi

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Why an [Interaction] has no effect on a [Projection].
const (
	ReasonApplied moot.Reason = "already applied" // the owner's own, or at or before the checkpoint
	ReasonEgg     moot.Reason = "not hatched"     // the pet is still an egg
)

// interactionWindow is how many seconds an interaction waits to be applied.
const interactionWindow = 6 * 60 * 60

// A Projection is a pet as it is now, with what others have done for it.
type Projection struct {
	// Pet is the pet to show. Its checkpoint is past Applied, so those interactions do
	// not count again after the owner signs it.
	Pet     Pet
	Applied []Interaction // oldest first, then by id

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (p *Projection) Ignored() []moot.Rejection { return p.input.Ignored() }

// ResolveInteractions decays a parsed pet to now. It then applies each interaction
// of the last six hours that the stats do not yet include. If an interaction names
// an item of the catalogue, such as [DittoItems], the item's effect replaces the
// action's. As in the apps, interactions count even if the pet is not Social, and
// never apply to an egg.
func ResolveInteractions(pet Pet, catalogue []Item, events []*nostr.Event, opts ...moot.Option) (*Projection, error) {
	address := pet.address()
	if err := checkPet(address); err != nil {
		return nil, err
	}
	in, coordinate := input.New(events, opts), address.String()
	selected := in.Select(func(ev *nostr.Event) moot.Reason {
		switch {
		case ev.Kind != KindInteraction || !wire.Has(ev.Tags, "a", coordinate):
			return moot.ReasonUnrelated
		case ev.PubKey == address.PubKey || pet.Checkpoint.covers(ev):
			return ReasonApplied
		case ev.CreatedAt < windowStart(in.Now()):
			return moot.ReasonStale
		case ev.CreatedAt > in.Now():
			// Applying it would move the checkpoint past honest interactions.
			return moot.ReasonFuture
		case pet.Stage == StageEgg:
			return ReasonEgg
		}
		return input.Wanted
	})
	slices.SortFunc(selected, wire.OldestFirst)

	effects := make(map[string]Effect, len(catalogue))
	for _, item := range slices.Backward(catalogue) {
		effects[item.ID] = item.Effect
	}
	pet = pet.Decay(in.Now())
	applied := selectInteractions(in, selected, address)
	for _, i := range applied {
		effect, known := effects[i.Item]
		if !known || i.Item == "" {
			effect = i.Action.Effect()
		}
		pet.Stats = pet.Stats.apply(effect)
		pet.Checkpoint.At, pet.Checkpoint.EventID = i.CreatedAt, i.ID
	}
	return &Projection{Pet: pet, Applied: applied, input: in}, nil
}

// selectInteractions parses the interactions that apps would count for the pet.
func selectInteractions(in *input.Events, events []*nostr.Event, pet moot.Address) []Interaction {
	interactions := slices.Grow([]Interaction(nil), len(events))
	for ev, i := range input.Each(in, events, ParseInteraction) {
		if err := checkPresent(ev.Tags, "p", "source"); err != nil {
			in.Reject(ev, moot.ReasonUnreadable, err)
		} else if i.Pet != pet {
			in.Reject(ev, moot.ReasonUnrelated, nil)
		} else {
			interactions = append(interactions, i)
		}
	}
	return interactions
}

func windowStart(now nostr.Timestamp) nostr.Timestamp {
	return max(now, interactionWindow) - interactionWindow
}

// address is Address for a pet that need not have an Event, only an Author.
func (p Pet) address() moot.Address {
	return moot.Address{Kind: KindPet, PubKey: p.Author, Identifier: p.Slug}
}

func checkPet(pet moot.Address) error {
	if pet.PubKey == "" || pet.Identifier == "" {
		return wire.Invalid("pet", pet.String(), "must have an owner and a slug, as a parsed one does")
	}
	return model.CheckAddress("pet", pet, KindPet)
}
