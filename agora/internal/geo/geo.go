// Package geo converts between geohashes and coordinates, for input that the
// geohash library would misread or panic on.
package geo

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/geohash"

	"github.com/nostrmoot/moot/internal/wire"
)

// MaxPrecision is the longest geohash that can be made, a few centimetres
// across. Longer ones are valid, and are decoded by their start.
const MaxPrecision = 12

// Check refuses coordinates that are not on the globe.
func Check(lat, lon float64) error {
	if math.Abs(lat) <= 90 && math.Abs(lon) <= 180 {
		return nil
	}
	return wire.Invalid("coordinates", fmt.Sprintf("%v,%v", lat, lon), "must be a latitude within ±90 and a longitude within ±180")
}

// Encode returns the geohash of a point, of 1 to [MaxPrecision] characters.
func Encode(lat, lon float64, precision int) (string, error) {
	if err := Check(lat, lon); err != nil {
		return "", err
	}
	if precision < 1 || precision > MaxPrecision {
		return "", wire.Invalid("precision", fmt.Sprint(precision), "must be from 1 to 12")
	}
	// The library wraps the upper bounds round to the far side.
	const inside = 1e-9
	return geohash.EncodeWithPrecision(min(lat, 90-inside), min(lon, 180-inside), uint(precision)), nil
}

// Decode returns the centre of a geohash's cell.
func Decode(hash string) (lat, lon float64, err error) {
	lower, err := wire.ParseGeohash(hash)
	if err != nil || lower == "" {
		return 0, 0, wire.Invalid("geohash", hash, "must be a geohash")
	}
	lat, lon = geohash.DecodeCenter(lower[:min(len(lower), MaxPrecision)])
	return lat, lon, nil
}
