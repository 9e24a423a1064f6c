package agora

import (
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Pins is the list of events pinned to the top of a country's feed (kind 30078). The
// organizers and admins share one list, so edit the list from [ResolvePins].
type Pins struct {
	moot.Meta
	Country  Country
	EventIDs []string
}

const (
	pinsPrefix       = "agora-pinned-"
	legacyPinsPrefix = "pathos-pinned-"
)

var pinsSlugType = wire.Scalar(func(slug string) (Country, error) {
	if c, _ := pinnedCountry(slug); c.exists() {
		return c, nil
	}
	return "", wire.Rule("must end in a country's two-letter code, in upper case")
}, func(c Country) string { return pinsPrefix + string(c) })

// pinnedCountry reports false for the app's other lists that share the prefix.
func pinnedCountry(slug string) (Country, bool) {
	code, ok := strings.CutPrefix(slug, pinsPrefix)
	if !ok {
		code, ok = strings.CutPrefix(slug, legacyPinsPrefix)
	}
	return Country(code), ok && len(code) == 2
}

func (c Country) pinSlugs() []string {
	return []string{pinsPrefix + string(c), legacyPinsPrefix + string(c)}
}

func (p *Pins) table(t *wire.Table) {
	model.Kind(t, &p.Meta, KindAppData)
	if _, ours := pinnedCountry(wire.Value(t.Event().Tags, "d")); t.Reading() && !ours {
		t.NotMine("it is not the pins of a country")
		return
	}
	wire.Essential(t, "d", &p.Country, pinsSlugType)
	t.Alt("Pinned posts for " + string(p.Country))
	pinnedTable(t, &p.EventIDs)
}

// Copies returns the author's list under both of its names, for moot.DeleteAll.
func (p Pins) Copies() []moot.Address {
	country, _ := pinnedCountry(p.Address().Identifier)
	return copiesOf(p.Event, country.pinSlugs())
}

// ParsePins reads a kind 30078 event whose "d" is "agora-pinned-" and two letters,
// or the same with the older "pathos-pinned-". Any other is moot.ErrWrongKind.
func ParsePins(ev *nostr.Event) (Pins, error) { return wire.Parse(ev, (*Pins).table) }

// Validate implements [moot.Model].
func (p Pins) Validate() error { return wire.Validate(p, (*Pins).table) }

// Build implements [moot.Model].
func (p Pins) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(p, author, at, (*Pins).table)
}
