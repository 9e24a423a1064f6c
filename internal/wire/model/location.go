package model

import (
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// Location binds a place that is written as one "g" tag per precision, and
// reports whether it is set. The longest tag is the place. A new place is also
// written at each of the coarser precisions, so that relays can find it by area.
func Location(t *wire.Table, source *nostr.Event, geohash *string, coarser ...int) bool {
	var hashes []string
	if !t.Reading() {
		if hashes = geohashes(source); longest(hashes) != strings.ToLower(*geohash) {
			t.Drop(func(tag nostr.Tag) bool { return wire.At(tag, 0) == "g" })
			hashes = prefixes(*geohash, coarser)
		}
	}
	wire.Repeated(t, "g", &hashes, wire.Geohash)
	*geohash = longest(hashes)
	return *geohash != ""
}

func geohashes(ev *nostr.Event) (hashes []string) {
	if ev == nil {
		return nil
	}
	for tag := range ev.Tags.FindAll("g") {
		if hash, _ := wire.ParseGeohash(tag[1]); hash != "" {
			hashes = append(hashes, hash)
		}
	}
	return hashes
}

func prefixes(geohash string, lengths []int) (hashes []string) {
	if _, err := wire.ParseGeohash(geohash); err == nil {
		for _, n := range lengths {
			if n < len(geohash) {
				hashes = append(hashes, geohash[:n])
			}
		}
	}
	if geohash != "" {
		hashes = append(hashes, geohash)
	}
	return hashes
}

func longest(hashes []string) string {
	if len(hashes) == 0 {
		return ""
	}
	return slices.MaxFunc(hashes, func(a, b string) int { return len(a) - len(b) })
}
