package agora

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Curation is what the moderators have hidden, featured and verified. Changing
// its fields does not affect its methods.
type Curation struct {
	Moderators []string      // sorted
	List       ModeratorList // zero if [Moderators] names none
	Hidden     []Label       // newest first
	Featured   []Label       // highest rank first, without the hidden

	hidden   map[moot.Address]bool
	verified verifications
	input    *input.Events
}

// IsHidden reports whether lists should leave out what is at an address. A direct
// link to it still works.
func (c *Curation) IsHidden(subject moot.Address) bool { return c.hidden[subject] }

// Verifications returns each moderator's newest verification of a campaign, newest first.
func (c *Curation) Verifications(campaign moot.Address) []Verification {
	return slices.Clone(c.verified.byCampaign[campaign])
}

// Retract returns the deletion of all of a moderator's verifications of a campaign.
// If there are none, signing it fails.
func (c *Curation) Retract(moderator string, campaign moot.Address) moot.Deletion {
	return moot.Delete(c.verified.copies[vouch{moderator, campaign}]...)
}

// Ignored returns the events that did not count, and why.
func (c *Curation) Ignored() []moot.Rejection { return c.input.Ignored() }

// ResolveCuration settles the moderators' labels. For each subject the newest on
// hiding counts, and the newest on featuring, whichever moderator signed them. The
// resolvers of pledges and campaigns do this themselves; call it for a list of groups.
func ResolveCuration(moderators Moderators, events []*nostr.Event, opts ...moot.Option) (*Curation, error) {
	if err := moderators.check(); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	keys, list, err := moderators.selectKeys(in)
	if err != nil {
		return nil, err
	}
	c := &Curation{Moderators: keys, List: list, hidden: map[moot.Address]bool{}, input: in}
	trusted := input.Set(keys...)
	c.settle(input.SelectFrom(in, trusted, moot.ReasonUntrusted, isLabel))
	c.verified = selectVerifications(in, trusted)
	return c, nil
}

// settle takes the labels newest first.
func (c *Curation) settle(labels []*nostr.Event) {
	type question struct {
		subject moot.Address
		hiding  bool
	}
	settled := map[question]bool{}
	for ev, l := range input.Each(c.input, labels, ParseLabel) {
		q := question{l.Subject, l.Decision == DecisionHidden || l.Decision == DecisionUnhidden}
		takesAway := l.Decision == DecisionHidden || l.Decision == DecisionUnfeatured
		if _, err := parseDecision(string(l.Decision)); err != nil || !slices.Contains(subjectKinds, l.Subject.Kind) {
			c.input.Reject(ev, moot.ReasonUnrelated, nil)
			continue
		}
		switch {
		case !takesAway && c.input.IsFuture(ev):
			c.input.Reject(ev, moot.ReasonFuture, nil)
			continue
		case settled[q]:
			c.input.Reject(ev, moot.ReasonSuperseded, nil)
		case l.Decision == DecisionHidden:
			c.Hidden = append(c.Hidden, l)
			c.hidden[l.Subject] = true
		case l.Decision == DecisionFeatured:
			c.Featured = append(c.Featured, l)
		}
		settled[q] = true
	}
	c.Featured = slices.DeleteFunc(c.Featured, func(l Label) bool { return c.hidden[l.Subject] })
	slices.SortStableFunc(c.Featured, func(a, b Label) int { return cmp.Compare(b.rank(), a.rank()) })
}

// A curated is a list of what anyone may publish, less what is hidden.
type curated[T any] struct {
	events []*nostr.Event // newest first
	models []T            // of those events
}

// selectCurated selects the events that match, within moot.Newest and moot.Since.
func selectCurated[T any](c *Curation, match func(*nostr.Event) bool, parse func(*nostr.Event) (T, error)) (list curated[T]) {
	in := c.input
	selected := in.Due(in.Select(func(ev *nostr.Event) moot.Reason {
		switch {
		case !match(ev):
			return moot.ReasonUnrelated
		case c.hidden[moot.AddressOf(ev)]:
			return ReasonHidden
		}
		return input.Wanted
	}))
	for ev, m := range input.Each(in, selected, parse) {
		list.events = append(list.events, ev)
		list.models = input.Append(list.models, m)
	}
	list.events = input.Window(in, list.events, func(ev *nostr.Event) *nostr.Event { return ev })
	list.models = list.models[:len(list.events)]

	return list
}

// at returns the models at the addresses, in that order, each once.
func (list curated[T]) at(addresses []moot.Address) (models []T) {
	places := make(map[moot.Address]int, len(list.events))
	for i, ev := range list.events {
		places[moot.AddressOf(ev)] = i
	}
	for _, a := range addresses {
		if i, listed := places[a]; listed {
			models = append(models, list.models[i])
			delete(places, a)
		}
	}
	return models
}

func (c *Curation) featured() (subjects []moot.Address) {
	for _, l := range c.Featured {
		subjects = append(subjects, l.Subject)
	}
	return subjects
}

// selectCuration is the first step of a resolver that lists a country.
func selectCuration(country Country, moderators Moderators, events []*nostr.Event, opts []moot.Option) (*Curation, error) {
	if err := model.Join(country.check(), moderators.check()); err != nil {
		return nil, err
	}
	return ResolveCuration(moderators, events, opts...)
}
