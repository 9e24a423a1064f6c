package civic

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Entities lists the entities of a jurisdiction.
type Entities struct {
	List []Entity // newest first; two publishers may use one slug

	input *input.Events
}

// Find returns the newest entity with a slug, such as that of a [Tally].
func (e *Entities) Find(slug string) (Entity, bool) {
	i := slices.IndexFunc(e.List, func(entity Entity) bool { return entity.Slug == slug })
	if i < 0 {
		return Entity{}, false
	}
	return e.List[i], true
}

// Ignored returns the events that did not count, and why.
func (e *Entities) Ignored() []moot.Rejection { return e.input.Ignored() }

// ResolveEntities lists a jurisdiction's entities. publishers are the public
// keys that you trust to describe them, such as the clerk's.
func ResolveEntities(jurisdiction string, publishers []string, events []*nostr.Event, opts ...moot.Option) (*Entities, error) {
	if err := checkPublishers(jurisdiction, publishers); err != nil {
		return nil, err
	}
	in, trusted := input.New(events, opts), input.Set(publishers...)
	selected := input.SelectFrom(in, trusted, moot.ReasonUntrusted, func(ev *nostr.Event) bool {
		return ev.Kind == KindEntity && !isClientResponse(ev) && wire.Value(ev.Tags, "j") == jurisdiction
	})
	return &Entities{input.Parse(in, in.Due(selected), ParseEntity), in}, nil
}

func checkPublishers(jurisdiction string, publishers []string) error {
	if jurisdiction == "" {
		return wire.Invalid("jurisdiction", "", "is required")
	}
	return model.CheckKeys("publishers", publishers...)
}
