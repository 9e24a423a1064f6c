package agora

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/agora/internal/geo"
)

// BaselineRelays returns the widely reachable relays that the spec adds to every choice.
func BaselineRelays() []string {
	return []string{"wss://nos.lol", "wss://relay.damus.io", "wss://relay.primal.net"}
}

// Nearest returns up to n relays, the nearest to a point first, by great-circle
// distance. Ties go by URL, so that everyone at a place picks the same.
func (c Catalogue) Nearest(lat, lon float64, n int) ([]Relay, error) {
	if err := geo.Check(lat, lon); err != nil {
		return nil, err
	}
	type measured struct {
		Relay
		distance float64
	}
	all := make([]measured, len(c.Relays))
	for i, r := range c.Relays {
		all[i] = measured{r, haversine(lat, lon, r.Lat, r.Lon)}
	}
	slices.SortFunc(all, func(a, b measured) int {
		return cmp.Or(cmp.Compare(a.distance, b.distance), strings.Compare(a.URL, b.URL))
	})
	var nearest []Relay
	for i := range min(n, len(all)) {
		nearest = append(nearest, all[i].Relay)
	}
	return nearest, nil
}

// haversine returns a value that grows with the distance between two points.
func haversine(lat1, lon1, lat2, lon2 float64) float64 {
	const radian = math.Pi / 180
	north, east := math.Sin((lat2-lat1)*radian/2), math.Sin((lon2-lon1)*radian/2)
	return north*north + math.Cos(lat1*radian)*math.Cos(lat2*radian)*east*east
}

// Window returns up to n consecutive relays. Every five minutes it moves to the next
// n and wraps at the end, so over time it covers the catalogue.
func (c Catalogue) Window(at nostr.Timestamp, n int) []Relay {
	const turn = 5 * 60
	total := int64(len(c.Relays))
	size := min(int64(n), total)
	var window []Relay
	for i := range size {
		window = append(window, c.Relays[(int64(max(at, 0)/turn)%total*size+i)%total])
	}
	return window
}

// ChatRelays returns the URLs for a room: the n nearest, then the baseline.
func (c Catalogue) ChatRelays(geohash string, n int) ([]string, error) {
	lat, lon, err := Locate(geohash)
	if err != nil {
		return nil, err
	}
	nearest, err := c.Nearest(lat, lon, n)
	return withBaseline(nearest), err
}

// MapRelays returns the URLs for the map at a time: a window of eight, then the baseline.
func (c Catalogue) MapRelays(at nostr.Timestamp) []string { return withBaseline(c.Window(at, 8)) }

func withBaseline(relays []Relay) (urls []string) {
	for _, r := range relays {
		urls = append(urls, r.URL)
	}
	return append(urls, slices.DeleteFunc(BaselineRelays(), func(url string) bool { return slices.Contains(urls, url) })...)
}
