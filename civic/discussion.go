package civic

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/below/wire"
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

// ResolveDiscussion lists the comments on an entity, less those that their
// authors deleted in either way. entity is the Slug of an [Entity]. The trust
// hides none; it only informs [Discussion.IsAttested].
func ResolveDiscussion(entity string, trust Trust, events []*nostr.Event, opts ...moot.Option) (*Discussion, error) {
	policies, err := checkSubjects([]string{entity}, trust)
	if err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	taken := in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindComment && wire.Value(ev.Tags, "d") == entity)
	})
	d := &Discussion{Comments: make([]Comment, 0, len(taken)), input: in}
	authors := make(map[string]bool, len(taken))
	for ev, c := range input.Each(in, taken, ParseComment) {
		if c.Deleted {
			in.Reject(ev, moot.ReasonDeleted, nil)
		} else {
			authors[c.Author], d.Comments = true, append(d.Comments, c)
		}
	}
	attested := subjects(policies.take(in, func(subject string) bool { return authors[subject] }))
	d.AttestedKeys = slices.Sorted(maps.Keys(attested))
	return d, nil
}
