package agora

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// A place is where an action is: its first "i" tag, and a later one that narrows it.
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

// countryType is the "i" tag of a campaign.
var countryType = wire.Scalar(func(s string) (Country, error) {
	code, ok := strings.CutPrefix(s, isoPrefix)
	if c, err := readCountry(code); ok && err == nil {
		return c, nil
	}
	return "", wire.Foreign(errCountry)
}, func(c Country) string { return placeType.Write(place{country: c})[0] })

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
	var first place
	var fallback Country
	for _, tag := range tags {
		switch p := placeIn(tag); {
		case p.subdivision != "" && cmp.Or(first.country, p.country) == p.country:
			return p
		case p.country != "":
			first = cmp.Or(first, p)
		default:
			fallback = cmp.Or(fallback, locationOf(tag))
		}
	}
	return cmp.Or(first, place{country: fallback})
}

// placeIn returns the place in an "i" tag, or zero.
func placeIn(tag nostr.Tag) (p place) {
	if wire.At(tag, 0) == "i" {
		p, _ = parsePlace(wire.At(tag, 1))
	}
	return p
}

// locationOf returns the country in a "location" tag, or "".
func locationOf(tag nostr.Tag) (c Country) {
	if wire.At(tag, 0) == "location" {
		c, _ = readCountry(wire.At(tag, 1))
	}
	return c
}

// placeTable writes the country before the subdivision, because the app reads only the first "i".
func (a *Action) placeTable(t *wire.Table) {
	var oldTags nostr.Tags
	if a.Event != nil {
		oldTags = a.Event.Tags
	}
	old := placeOf(oldTags)
	find := func(p place) int {
		return slices.IndexFunc(oldTags, func(tag nostr.Tag) bool { return p.country != "" && placeIn(tag) == p })
	}
	if t.Reading() {
		a.Country, a.Subdivision = old.country, old.subdivision
		for _, i := range []int{find(old), find(place{country: old.country})} {
			if i >= 0 {
				t.Use(i)
			}
		}
		return
	}
	p, whole := place{a.Country, a.Subdivision}, place{country: a.Country}
	t.Check(p.country != "" || a.Event != nil || a.IsPledge() || !a.Group.IsZero(), "i", "", "is required of an action with a type and no group")
	t.Check(p.country == "" || p.country.exists(), "i", string(p.country), string(errCountry))
	t.Check(p.subdivision == "" || strings.HasPrefix(p.subdivision, string(p.country)+"-"), "i", p.subdivision, "must lie in the action's country")
	if p != old {
		t.Drop(func(tag nostr.Tag) bool { return placeIn(tag) != place{} })
	}
	if a.Event != nil && old.country != p.country {
		t.Drop(func(tag nostr.Tag) bool { return locationOf(tag) != "" })
	}
	// An unchanged subdivision that came without its country stays so.
	if p.country != "" && (p == whole || p != old || find(whole) >= 0) {
		wire.Put(t, "i", whole, placeType)
	}
	if p.country != "" && p != whole {
		wire.Put(t, "i", p, placeType)
	}
}
