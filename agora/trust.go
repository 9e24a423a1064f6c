package agora

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Trust says who may publish for each country.
type Trust struct {
	// List is the current list, or zero if there is none. Changing it does not
	// affect the methods.
	List Organizers

	admins       map[string]bool
	appointments map[appointment]bool
	input        *input.Events
}

type appointment struct {
	key     string
	country Country
}

// ResolveTrust finds the organizers on the newest list by any admin, whatever its
// date. If that list is deleted, there are none. The other resolvers do this themselves.
func ResolveTrust(admins []string, events []*nostr.Event, opts ...moot.Option) (*Trust, error) {
	return selectTrust(Global, admins, events, opts)
}

// selectTrust is the first step of every resolver that depends on the admins. It
// checks their shared arguments. Later steps select from the result's input.
func selectTrust(country Country, admins []string, events []*nostr.Event, opts []moot.Option) (*Trust, error) {
	if err := checkScope(country, admins); err != nil {
		return nil, err
	}
	t := &Trust{admins: input.Set(admins...), appointments: map[appointment]bool{}, input: input.New(events, opts)}
	// The list is authority, so it applies whatever its date.
	list := t.newestList(Global, organizerSlugs, t.selectShared(Global, KindAppData, organizerSlugs))
	t.List, _ = parseOne(t.input, list, ParseOrganizers)
	for _, o := range t.List.Appointed {
		t.appointments[appointment{o.PubKey, o.Country}] = true
	}
	return t, nil
}

// over returns the same trust with new input, for a loader's next step.
func (t *Trust) over(events []*nostr.Event, opts []moot.Option) *Trust {
	return &Trust{t.List, t.admins, t.appointments, input.New(events, opts)}
}

func checkScope(country Country, admins []string) error {
	return model.Join(country.check(), model.CheckKeys("admins", admins...))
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
	return t.admins[key] || t.appointments[appointment{key, country}]
}

// Keys returns, sorted, the keys that [Trust.Allows] for a country.
func (t *Trust) Keys(country Country) []string {
	return t.keys(func(c Country) bool { return c == country })
}

// keys returns the admins, and the organizers of the countries that match.
func (t *Trust) keys(match func(Country) bool) []string {
	keys := slices.Collect(maps.Keys(t.admins))
	for s := range t.appointments {
		if match(s.country) {
			keys = append(keys, s.key)
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// Ignored returns the events that did not count, and why.
func (t *Trust) Ignored() []moot.Rejection { return t.input.Ignored() }
