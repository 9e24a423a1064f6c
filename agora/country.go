package agora

import (
	"strings"

	"golang.org/x/text/language"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Country is an ISO 3166-1 alpha-2 code in upper case, such as "KE".
type Country string

// Global means all countries together. It has no organizers.
const Global Country = "ZZ"

const (
	isoKind         = "iso3166"
	isoPrefix       = isoKind + ":"
	legacyIsoPrefix = "geo:"

	errCountry wire.Rule = "must be a country's two-letter code (ISO 3166-1)"
)

// ParseCountry reads a code in either case, bare or as "iso3166:KE". "ZZ" is [Global].
func ParseCountry(s string) (Country, error) {
	code := strings.TrimPrefix(strings.TrimSpace(s), isoPrefix)
	if strings.EqualFold(code, string(Global)) {
		return Global, nil
	}
	c, err := readCountry(code)
	if err != nil {
		return "", wire.Invalid("country", s, err.Error())
	}
	return c, nil
}

// Target returns the root of a moot.Comment in the country's feed.
func (c Country) Target() moot.Target {
	return moot.Target{External: c.id(), ExternalKind: isoKind}
}

// id is the country as NIP-73 names it.
func (c Country) id() string { return isoPrefix + string(c) }

// covers reports whether what belongs to other belongs to c.
func (c Country) covers(other Country) bool { return c == Global || c == other }

// exists is false for Global.
func (c Country) exists() bool {
	if len(c) != 2 || c[0] < 'A' || c[0] > 'Z' || c[1] < 'A' || c[1] > 'Z' {
		return false
	}
	switch c {
	case "AN", "CS", "NT", "SU", "YU": // withdrawn, with no one successor for Canonicalize to give
		return false
	}
	region, err := language.ParseRegion(string(c))
	// The last two leave out reserved codes such as UN, and aliases such as UK for GB.
	return err == nil && region.IsCountry() && region.M49() != 0 && region.Canonicalize() == region
}

// check validates a caller's argument, which may be Global.
func (c Country) check() error {
	if c != Global && !c.exists() {
		return wire.Invalid("country", string(c), "must be a two-letter code in upper case, or Global; see ParseCountry")
	}
	return nil
}

// readCountry accepts either case, and never Global.
func readCountry(code string) (Country, error) {
	if len(code) == 2 {
		if c := Country(strings.ToUpper(code)); c.exists() {
			return c, nil
		}
	}
	return "", errCountry
}

// ids lists the NIP-73 ids of the countries that c covers.
func (c Country) ids() (ids []string) {
	for first := 'A'; first <= 'Z'; first++ {
		for second := 'A'; second <= 'Z'; second++ {
			if other := Country([]rune{first, second}); c.covers(other) && other.exists() {
				ids = append(ids, other.id())
			}
		}
	}
	return ids
}
