package geo_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/agora/internal/geo"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestGeohash(t *testing.T) {
	assert.Equal(t, "u4pruydqqvj", mootest.Must(geo.Encode(57.64911, 10.40744, 11)))
	assert.Equal(t, "zzzz", mootest.Must(geo.Encode(90, 180, 4)))
	lat, lon, err := geo.Decode("U4PRUYDQQVJ0000000")
	require.NoError(t, err)
	assert.InDelta(t, 57.64911, lat, 1e-5)
	assert.InDelta(t, 10.40744, lon, 1e-5)

	_, err = geo.Encode(math.NaN(), 0, 5)
	require.Error(t, err)
	_, _, err = geo.Decode("oil")
	require.Error(t, err)
}
