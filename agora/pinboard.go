package agora

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Pinboard is what is pinned in a country.
type Pinboard struct {
	Pins Pins // with only its Country set if there is no list, ready to fill and sign

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (b *Pinboard) Ignored() []moot.Rejection { return b.input.Ignored() }

// ResolvePins finds a country's pins: the newest list by any admin or any of its
// organizers. If that list is deleted, there are none.
func ResolvePins(country Country, admins []string, events []*nostr.Event, opts ...moot.Option) (*Pinboard, error) {
	if country == Global {
		return nil, wire.Invalid("country", string(country), "must be one country: there are no global pins")
	}
	trust, err := selectTrust(country, admins, events, opts)
	if err != nil {
		return nil, err
	}
	in, slugs := trust.input, country.pinSlugs()
	pins, _ := parseOne(in, trust.newestList(country, slugs, in.Due(trust.selectShared(country, KindAppData, slugs))), ParsePins)
	pins.Country = country
	return &Pinboard{pins, in}, nil
}
