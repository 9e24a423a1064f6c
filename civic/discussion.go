package civic

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Discussion is the comments on one entity.
type Discussion struct {
	Comments     []Comment // one for each key, newest first
	AttestedKeys []string  // those of their authors who are attested, sorted

	input *input.Events
}

// IsAttested reports whether a key has a comment here and is attested in the
// trust's jurisdiction. The HTTP API accepts no other comments.
func (d *Discussion) IsAttested(key string) bool { return inSorted(d.AttestedKeys, key) }

// Ignored returns the events that did not count, and why.
func (d *Discussion) Ignored() []moot.Rejection { return d.input.Ignored() }

// ResolveDiscussion lists the comments on an entity, except those deleted with
// Deleted or with NIP-09. entity is the Slug of an [Entity]. The trust hides no
// comment. It only affects [Discussion.IsAttested].
func ResolveDiscussion(entity string, trust Trust, events []*nostr.Event, opts ...moot.Option) (*Discussion, error) {
	policies, err := checkSubjects([]string{entity}, trust)
	if err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	selected := in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindComment && wire.Value(ev.Tags, "d") == entity)
	})
	d := &Discussion{Comments: make([]Comment, 0, len(selected)), input: in}
	authors := make(map[string]bool, len(selected))
	for ev, c := range input.Each(in, selected, ParseComment) {
		switch {
		case c.Deleted:
			in.Reject(ev, moot.ReasonDeleted, nil)
		case in.IsFuture(ev):
			in.Reject(ev, moot.ReasonFuture, nil)
		default:
			authors[c.Author] = true
			d.Comments = append(d.Comments, c)
		}
	}
	attested := subjects(policies.selectAttestations(in, func(subject string) bool { return authors[subject] }))
	d.AttestedKeys = slices.Sorted(maps.Keys(attested))
	return d, nil
}
