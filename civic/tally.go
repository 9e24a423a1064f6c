package civic

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Count is a number of voices, by stance.
type Count struct {
	Support, Oppose, Watching int
}

// Total is the sum of all three.
func (c Count) Total() int { return c.Support + c.Oppose + c.Watching }

func (c *Count) add(stance Stance) {
	switch stance {
	case StanceSupport:
		c.Support++
	case StanceOppose:
		c.Oppose++
	case StanceWatching:
		c.Watching++
	}
}

// A Tally is the voices on one entity.
type Tally struct {
	Entity       string // its slug
	All          Count
	Attested     Count    // cast in the trust's jurisdiction by a key attested there
	Unattested   Count    // the rest, which cost nothing to make
	Voices       []Voice  // those counted, one for each key, newest first
	AttestedKeys []string // the authors of the Attested, sorted

	input *input.Events
}

// IsAttested reports whether a key's voice is among the Attested.
func (t *Tally) IsAttested(key string) bool { return inSorted(t.AttestedKeys, key) }

// In counts the voices that name a jurisdiction, attested or not.
func (t *Tally) In(jurisdiction string) Count {
	var c Count
	for i := range t.Voices {
		if v := &t.Voices[i]; v.Jurisdiction == jurisdiction {
			c.add(v.Stance)
		}
	}
	return c
}

// Ignored returns the events that did not count, and why.
func (t *Tally) Ignored() []moot.Rejection { return t.input.Ignored() }

// ResolveTally counts the voices on an entity, in every dialect. Each key's newest
// voice counts, unless it is revoked, invalid or dated in the future. entity is the
// Slug of an [Entity], not its id or address. The events need not include that entity.
func ResolveTally(entity string, trust Trust, events []*nostr.Event, opts ...moot.Option) (*Tally, error) {
	return only(ResolveTallies([]string{entity}, trust, events, opts...))
}

// ResolveTallies is [ResolveTally] for several slugs in one pass, in their order.
// Each tally's Ignored lists the events that counted in no tally.
func ResolveTallies(entities []string, trust Trust, events []*nostr.Event, opts ...moot.Option) ([]*Tally, error) {
	policies, err := checkSubjects(entities, trust)
	if err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	byEntity := selectTallies(in, entities)
	local := map[string]bool{}
	for _, t := range byEntity {
		for i := range t.Voices {
			if v := &t.Voices[i]; v.Jurisdiction == trust.Jurisdiction {
				local[v.Author] = true
			}
		}
	}
	attested := subjects(policies.selectAttestations(in, func(subject string) bool { return local[subject] }))
	for _, t := range byEntity {
		t.split(trust.Jurisdiction, attested)
	}
	tallies := make([]*Tally, len(entities))
	for i, entity := range entities {
		tallies[i] = byEntity[entity]
	}
	return tallies, nil
}

func checkSubjects(entities []string, trust Trust) (policies, error) {
	if slices.Contains(entities, "") {
		return nil, wire.Invalid("entity", "", "is required")
	}
	return newPolicies(trust)
}

// only unwraps the answer for one entity, which may come beside an error.
func only(tallies []*Tally, err error) (*Tally, error) {
	if len(tallies) == 0 {
		return nil, err
	}
	return tallies[0], err
}

// selectTallies fills in everything except who is attested.
func selectTallies(in *input.Events, entities []string) map[string]*Tally {
	byEntity := make(map[string]*Tally, len(entities))
	for _, entity := range entities {
		byEntity[entity] = &Tally{Entity: entity, input: in}
	}
	// By "d" alone: a client's revocation has no other tag.
	selected := in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(isVoice(ev) && byEntity[wire.Value(ev.Tags, "d")] != nil)
	})
	for ev, v := range input.Each(in, selected, strictParser((*Voice).table)) {
		if v.Revoked {
			in.Reject(ev, ReasonRevoked, nil)
			continue
		}
		if in.IsFuture(ev) {
			in.Reject(ev, moot.ReasonFuture, nil)
			continue
		}
		t := byEntity[v.Entity]
		t.All.add(v.Stance)
		t.Voices = input.Append(t.Voices, v)
	}
	return byEntity
}

func isVoice(ev *nostr.Event) bool {
	return ev.Kind == KindVoice && !contentHasPrefix(ev, initiativePrefix)
}

func (t *Tally) split(jurisdiction string, attested map[string]bool) {
	for i := range t.Voices {
		if v := &t.Voices[i]; v.Jurisdiction == jurisdiction && attested[v.Author] {
			t.AttestedKeys = append(t.AttestedKeys, v.Author)
			t.Attested.add(v.Stance)
		} else {
			t.Unattested.add(v.Stance)
		}
	}
	slices.Sort(t.AttestedKeys)
}
