package agora

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/above/model"
)

// Trust is who may speak for each country.
type Trust struct {
	// List is the one that counts, or zero if no admin has one. Changing it
	// does not change the answers of the methods.
	List Organizers

	admins map[string]bool
	seats  map[seat]bool
	input  *input.Events
}

type seat struct {
	key     string
	country Country
}

// ResolveTrust finds the organizers: those on the newest list that any of the
// admins has published. The other resolvers do this for themselves.
func ResolveTrust(admins []string, events []*nostr.Event, opts ...moot.Option) (*Trust, error) {
	return selectTrust(Global, admins, events, opts)
}

// selectTrust starts every resolver that depends on the admins, and checks the
// arguments they share. The rest of the work goes on in its pile.
func selectTrust(country Country, admins []string, events []*nostr.Event, opts []moot.Option) (*Trust, error) {
	if err := checkScope(country, admins); err != nil {
		return nil, err
	}
	t := &Trust{admins: input.Set(admins...), seats: map[seat]bool{}, input: input.New(events, opts)}
	t.List, _ = selectNewest(t, Global, KindAppData, organizerSlugs, ParseOrganizers)
	for _, o := range t.List.Appointed {
		t.seats[seat{o.PubKey, o.Country}] = true
	}
	return t, nil
}

// over returns the same trust with a new pile, for a loader's next step.
func (t *Trust) over(events []*nostr.Event, opts []moot.Option) *Trust {
	return &Trust{t.List, t.admins, t.seats, input.New(events, opts)}
}

func checkScope(country Country, admins []string) error {
	return model.Join(country.check(), model.CheckKeys("admins", admins...))
}

// selectNewest selects a record that several keys share: the newest by anyone who
// may speak for the country, unless it is dated ahead. If that is unreadable, there is none.
func selectNewest[T moot.Model](t *Trust, country Country, kind int, slugs []string, parse func(*nostr.Event) (T, error)) (newest T, ok bool) {
	taken := t.input.Select(func(ev *nostr.Event) moot.Reason {
		switch {
		case !hasSlug(ev, kind, slugs):
			return moot.ReasonUnrelated
		case t.Allows(ev.PubKey, country) && isAhead(ev, t.input.Now()):
			return moot.ReasonFuture
		}
		return t.want(ev.PubKey, country)
	})
	if len(taken) == 0 {
		return newest, false
	}
	for _, older := range taken[1:] {
		t.input.Reject(older, moot.ReasonSuperseded, nil)
	}
	for _, m := range input.Each(t.input, taken[:1], parse) {
		newest, ok = m, true
	}
	return newest, ok
}

func (t *Trust) want(key string, country Country) moot.Reason {
	if !t.Allows(key, country) {
		return moot.ReasonUntrusted
	}
	return input.Wanted
}

// Allows reports whether a key may publish actions, pins and stats for a
// country. For [Global] only the admins may.
func (t *Trust) Allows(key string, country Country) bool {
	return t.admins[key] || t.seats[seat{key, country}]
}

// Keys returns, sorted, the keys that [Trust.Allows] for a country.
func (t *Trust) Keys(country Country) []string {
	return t.keys(func(c Country) bool { return c == country })
}

// keys returns the admins, and the organizers of the countries that match.
func (t *Trust) keys(match func(Country) bool) []string {
	var keys []string
	for key := range t.admins {
		keys = append(keys, key)
	}
	for s := range t.seats {
		if match(s.country) {
			keys = append(keys, s.key)
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// Ignored returns the events that did not count, and why.
func (t *Trust) Ignored() []moot.Rejection { return t.input.Ignored() }
