package agora

import (
	"cmp"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/below/wire"
)

// A place is the first "i" tag of an action.
type place struct {
	country     Country
	subdivision string
}

var placeType = wire.Scalar(parsePlace, func(p place) string {
	if p.country == "" {
		return ""
	}
	return isoPrefix + cmp.Or(p.subdivision, string(p.country))
})

func parsePlace(s string) (place, error) {
	const errPlace wire.Foreign = "must name a country or a subdivision by its ISO 3166 code"
	code, ok := strings.CutPrefix(s, isoPrefix)
	if !ok {
		if code, ok = strings.CutPrefix(s, legacyIsoPrefix); !ok || len(code) != 2 {
			return place{}, errPlace
		}
	}
	head, part, divided := strings.Cut(code, "-")
	country, err := readCountry(head)
	switch {
	case err != nil:
		return place{}, errPlace
	case !divided:
		return place{country: country}, nil
	}
	if part = strings.ToUpper(part); part == "" || len(part) > 3 || strings.Trim(part, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") != "" {
		return place{}, errPlace
	}
	return place{country, string(country) + "-" + part}, nil
}

// placeOf returns where an action belongs. The model and the trust rule both use it.
func placeOf(tags nostr.Tags) place {
	var fallback Country
	for _, tag := range tags {
		switch wire.At(tag, 0) {
		case "i":
			if p, err := parsePlace(wire.At(tag, 1)); err == nil {
				return p
			}
		case "location":
			fallback = cmp.Or(fallback, locationOf(tag))
		}
	}
	return place{country: fallback}
}

// locationOf returns the country in a "location" tag, or "".
func locationOf(tag nostr.Tag) (c Country) {
	if wire.At(tag, 0) == "location" {
		c, _ = readCountry(wire.At(tag, 1))
	}
	return c
}

func (a *Action) placeTable(t *wire.Table) {
	p := place{a.Country, a.Subdivision}
	if t.Reading() {
		if !wire.Optional(t, "i", &p, placeType) {
			p = placeOf(t.Event().Tags)
		}
		if p.subdivision != "" {
			t.Fixed("i", p.country.id())
		}
		a.Country, a.Subdivision = p.country, p.subdivision
		t.Check(p.country != "", "i", wire.Value(t.Event().Tags, "i"), "is required, and must name a country")
		return
	}
	t.Check(p.country == "" || p.country.exists(), "i", string(p.country), string(errCountry))
	t.Check(p.subdivision == "" || strings.HasPrefix(p.subdivision, string(p.country)+"-"), "i", p.subdivision, "must lie in the action's country")
	wire.Required(t, "i", &p, placeType)
	var old place
	if a.Event != nil {
		old = placeOf(a.Event.Tags)
	}
	// The spec's query knows only countries. An unchanged place keeps the tags it came with.
	if p.subdivision != "" && (p != old || t.Old("i", p.country.id()) != nil) {
		t.Fixed("i", p.country.id())
	}
	if a.Event != nil && old.country != p.country {
		t.Drop(func(tag nostr.Tag) bool { return locationOf(tag) != "" })
	}
}
