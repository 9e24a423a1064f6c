package hierarchy

import (
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

const (
	agoraMarker   = "agora"
	countryKind   = "iso3166"
	countryPrefix = countryKind + ":"
)

// The app asks for both spellings.
func isMarker(tag nostr.Tag) bool {
	return len(tag) > 1 && tag[0] == "t" && (tag[1] == agoraMarker || tag[1] == "Agora")
}

// markersOf returns the markers as a parsed event had them, or else a new one.
func markersOf(source *nostr.Event) nostr.Tags {
	if source == nil || !slices.ContainsFunc(source.Tags, isMarker) {
		return nostr.Tags{{"t", agoraMarker}}
	}
	return slices.DeleteFunc(slices.Clone(source.Tags), func(tag nostr.Tag) bool { return !isMarker(tag) })
}

func markerTable(t *wire.Table, marked *bool) {
	switch {
	case t.Reading():
		*marked = t.Fixed("t", agoraMarker) || t.Fixed("t", "Agora")
	case !*marked:
		t.Drop(isMarker)
	case t.Old("t", agoraMarker) == nil && t.Old("t", "Agora") != nil:
		t.Fixed("t", "Agora")
	default:
		t.Fixed("t", agoraMarker)
	}
}

var (
	topicType = wire.String(func(s string) (string, error) {
		if isMarker(nostr.Tag{"t", s}) {
			return "", wire.Foreign("is the app's marker and no topic: set Agora")
		}
		return s, nil
	})

	countryType = wire.Verbatim(wire.OmitZero(wire.Scalar(parseCountry, func(code string) string { return countryPrefix + code })))
)

// parseCountry leaves any other "i" alone, such as that of a subdivision.
func parseCountry(s string) (string, error) {
	code, ok := strings.CutPrefix(s, countryPrefix)
	if !ok || len(code) != 2 || strings.Trim(strings.ToUpper(code), "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" || len(strings.ToUpper(code)) != 2 {
		return "", wire.Foreign("must be a country's two-letter code (ISO 3166-1)")
	}
	return strings.ToUpper(code), nil
}

// countryTable binds the "i" and its "k". A country that came without a "k" gains none.
func countryTable(t *wire.Table, source *nostr.Event, country *string) {
	if !wire.Optional(t, "i", country, countryType) {
		return
	}
	isSame := func(tag nostr.Tag) bool {
		code, _ := parseCountry(wire.At(tag, 1))
		return code == *country && tag[0] == "i"
	}
	if source == nil || wire.Has(source.Tags, "k", countryKind) || !slices.ContainsFunc(source.Tags, isSame) {
		t.Fixed("k", countryKind)
	}
}
