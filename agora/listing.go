package agora

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
)

// A Listing is actions or pledges, in display order.
type Listing struct {
	Running  []Action // highest bounty first, then newest
	Upcoming []Action // soonest first
	Ended    []Action // latest deadline first
	Featured []Action // from [ResolvePledges]: those of the above that are featured, in the moderators' order

	input *input.Events
}

// All returns the running actions, then the upcoming, then the ended.
func (l *Listing) All() []Action { return slices.Concat(l.Running, l.Upcoming, l.Ended) }

// Ignored returns the events that did not count, and why.
func (l *Listing) Ignored() []moot.Rejection { return l.input.Ignored() }

// ResolveActions lists the actions of a country, or with [Global] of all. An
// action counts if its author is an admin, or an organizer for its own country.
func ResolveActions(country Country, admins []string, events []*nostr.Event, opts ...moot.Option) (*Listing, error) {
	trust, err := selectTrust(country, admins, events, opts)
	if err != nil {
		return nil, err
	}
	return newListing(trust.input, trust.selectActions(country, isAction)), nil
}

func newListing(in *input.Events, actions []Action) *Listing {
	// Sort pointers, because an Action is expensive to copy.
	groups := map[Status][]*Action{}
	for i := range actions {
		status := actions[i].Status(in.Now())
		groups[status] = append(groups[status], &actions[i])
	}
	return &Listing{
		Running:  sortedBy(groups[StatusRunning], func(a *Action) int64 { return -a.BountySats }),
		Upcoming: sortedBy(groups[StatusUpcoming], func(a *Action) int64 { return int64(a.Starts()) }),
		Ended:    sortedBy(groups[StatusEnded], func(a *Action) int64 { end, _ := a.Ends(); return -int64(end) }),
		input:    in,
	}
}

// selectActions selects the trusted actions of a country that match.
func (t *Trust) selectActions(country Country, match func(*nostr.Event) bool) []Action {
	return input.Parse(t.input, t.input.Due(t.input.Select(func(ev *nostr.Event) moot.Reason {
		if !match(ev) {
			return moot.ReasonUnrelated
		}
		own := placeOf(ev.Tags).country
		if !country.covers(own) {
			return moot.ReasonUnrelated
		}
		return t.want(ev.PubKey, own)
	})), ParseAction)
}

// sortedBy orders actions by a key, then newest first.
func sortedBy(actions []*Action, key func(*Action) int64) []Action {
	slices.SortFunc(actions, func(a, b *Action) int {
		if c := cmp.Or(cmp.Compare(key(a), key(b)), cmp.Compare(b.CreatedAt, a.CreatedAt)); c != 0 {
			return c
		}
		return strings.Compare(a.ID, b.ID)
	})
	sorted := slices.Grow([]Action(nil), len(actions))
	for _, a := range actions {
		sorted = append(sorted, *a)
	}
	return sorted
}
