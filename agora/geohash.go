package agora

import "github.com/nostrmoot/moot/agora/internal/geo"

// Geohash returns the room for a point, in 1 to 12 characters. Five is a town,
// about 5 km across; seven gives away the street.
func Geohash(lat, lon float64, precision int) (string, error) { return geo.Encode(lat, lon, precision) }

// Locate returns the centre of a geohash's cell.
func Locate(geohash string) (lat, lon float64, err error) { return geo.Decode(geohash) }
