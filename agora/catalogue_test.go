package agora_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

const (
	header = "Relay URL,Latitude,Longitude\n"
	rows   = "suva.example,-18.1,178.4\napia.example:8443,-13.8,-171.8\nperth.example,-31.9,115.9\n"
)

var pacific = agora.Catalogue{Relays: []agora.Relay{
	{"wss://suva.example", -18.1, 178.4}, {"wss://apia.example:8443", -13.8, -171.8}, {"wss://perth.example", -31.9, 115.9},
}}

func TestCatalogueReadsTheSameHoweverSaved(t *testing.T) {
	replaced := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(header + rows) }
	for name, text := range map[string]string{
		"plain":           header + rows,
		"no header":       strings.TrimSpace(rows),
		"byte-order mark": "\ufeff" + rows,
		"UTF-16":          mootest.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(header + rows)),
		"CRLF":            replaced("\n", "\r\n"),
		"CR":              replaced("\n", "\r"),
		"blank lines":     replaced("\n", "\n\n \t\n,,\n# a comment\n"),
		"spaces":          replaced(",", " ,\u00a0\t", "\n", " \n "),
		"quotes":          `"` + replaced(",", `" , "`, "\n", "\",\n\""),
		"semicolons":      "sep=;\n" + replaced(",", ";", ".1", ",1", ".8", ",8", "-", "\u2212"),
		"tabs":            replaced(",", "\t", ".9", ",9"),
		"full width":      replaced("1", "１", ".", "．", "-", "－", ",", "，"),
		"other spellings": rows + "WSS://Suva.example:443/,-18.10,178.4\n",
		"other columns":   "Lon,City,relay_url,Lat (°)\n178.4,\"Suva, Fiji\",suva.example,-18.1\n-171.8,,apia.example:8443,-13.8\n\"115,9\",Perth,perth.example,-31.9\n",
	} {
		c, err := agora.ReadCatalogue(strings.NewReader(text))
		require.NoError(t, err, name)
		assert.Equal(t, pacific, c, name)
	}
}

func TestABadRowIsReportedAndTheRestKept(t *testing.T) {
	for row, field := range map[string]string{
		"a.example,1": "row", "a.example,40,7,-74,0": "row", "a.example,91,0": "coordinates", "a.example,NaN,0": "latitude", "a.example,1,east": "longitude",
		"a.example,,1": "latitude", "https://a.example,1,1": "relay", "javascript:alert(1),1,1": "relay", "wss://me:secret@a.example,1,1": "relay",
		"Total,1,1": "relay", "1.5,1,1": "relay", "a.example:70000,1,1": "relay", `"a.example,1,1`: "relay", "suva.example,1,1": "relay",
		",1,1": "relay", "a.example,1,(74.01)": "longitude", "a.example,33.9-,1": "latitude", "\x1b[31ma.example,1,1": "relay", "caf\xe9.example,1,1": "relay",
	} {
		c, err := agora.ReadCatalogue(strings.NewReader(header + strings.Replace(rows, "\n", "\r\n\n"+row+"\n", 1)))
		require.NoError(t, err)
		assert.Equal(t, pacific.Relays, c.Relays, row)
		require.Len(t, c.Skipped, 1, row)
		assert.Equal(t, 4, c.Skipped[0].Line)
		assert.NotContains(t, c.Skipped[0].String(), "secret")
		mootest.RequireProblem(t, c.Skipped[0].Err, field)
	}
}

func TestWhatIsNoCatalogue(t *testing.T) {
	for text, why := range map[string]string{"": "no rows", header: "no rows", "\n<html>": "line 2", "a\x00b\x00": "UTF-16"} {
		_, err := agora.ReadCatalogue(strings.NewReader(text))
		require.ErrorIs(t, err, moot.ErrInvalid)
		assert.ErrorContains(t, err, why)
	}
	_, err := agora.ReadCatalogue(strings.NewReader(strings.Repeat(rows, 20_000)))
	require.ErrorIs(t, err, moot.ErrTooLarge)
	broken := errors.New("broken")
	_, err = agora.ReadCatalogue(iotest.ErrReader(broken))
	require.ErrorIs(t, err, broken)
}

func TestRealCatalogue(t *testing.T) {
	c, err := agora.ReadCatalogue(bytes.NewReader(mootest.Vectors(t, "georelays.csv")))
	require.NoError(t, err)
	assert.Empty(t, c.Skipped)
	assert.Len(t, c.Relays, 441-115, "115 are listed both with and without :443")
}

func TestNearestAcrossTheDateLine(t *testing.T) {
	suva, apia, perth := pacific.Relays[0], pacific.Relays[1], pacific.Relays[2]
	assert.Equal(t, []agora.Relay{suva, apia, perth}, mootest.Must(pacific.Nearest(-17, -179.9, math.MaxInt)))
	assert.Equal(t, []agora.Relay{suva, apia}, mootest.Must(pacific.Nearest(-17, 170, 2)))
	assert.Empty(t, mootest.Must(pacific.Nearest(0, 0, -1)))

	arctic := agora.Catalogue{Relays: []agora.Relay{{"wss://south.example", 80, 0}, {"wss://over-the-pole.example", 88, 180}}}
	assert.Equal(t, arctic.Relays[1:], mootest.Must(arctic.Nearest(88, 0, 1)))

	_, err := pacific.Nearest(math.NaN(), 0, 1)
	mootest.RequireProblem(t, err, "coordinates")
	_, err = pacific.ChatRelays("oslo", 1)
	mootest.RequireProblem(t, err, "geohash")
}

// The straight line through the Earth grows with the great circle, and shares no formula with it.
func TestNearestAgreesWithTheChord(t *testing.T) {
	point := func(lat, lon float64) [3]float64 {
		lat, lon = lat*math.Pi/180, lon*math.Pi/180
		return [3]float64{math.Cos(lat) * math.Cos(lon), math.Cos(lat) * math.Sin(lon), math.Sin(lat)}
	}
	place := rapid.Custom(func(t *rapid.T) agora.Relay {
		return agora.Relay{Lat: float64(rapid.IntRange(-90, 90).Draw(t, "lat")), Lon: float64(rapid.IntRange(-180, 180).Draw(t, "lon"))}
	})
	mootest.Property(t, func(t *rapid.T) {
		c, here := agora.Catalogue{Relays: rapid.SliceOfN(place, 2, 20).Draw(t, "relays")}, place.Draw(t, "here")
		sorted := mootest.Must(c.Nearest(here.Lat, here.Lon, len(c.Relays)))
		require.ElementsMatch(t, c.Relays, sorted)
		var last float64
		for _, r := range sorted {
			a, b := point(here.Lat, here.Lon), point(r.Lat, r.Lon)
			chord := math.Hypot(math.Hypot(a[0]-b[0], a[1]-b[1]), a[2]-b[2])
			require.GreaterOrEqual(t, chord, last-1e-9)
			last = chord
		}
	})
}

func TestWindowWrapsRound(t *testing.T) {
	r := pacific.Relays
	for at, want := range map[nostr.Timestamp][]agora.Relay{-600: r[:2], 299: r[:2], 300: {r[2], r[0]}, 600: r[1:]} {
		assert.Equal(t, want, pacific.Window(at, 2), at)
	}
	assert.ElementsMatch(t, r, pacific.Window(math.MaxInt64, math.MaxInt))
	assert.Empty(t, pacific.Window(0, -1))

	baseline := agora.BaselineRelays()
	assert.Equal(t, baseline, agora.Catalogue{}.MapRelays(mootest.Epoch))
	assert.ElementsMatch(t, baseline, agora.Catalogue{Relays: []agora.Relay{{URL: baseline[1]}}}.MapRelays(mootest.Epoch))
}

func FuzzReadCatalogue(f *testing.F) {
	for _, seed := range []string{header + rows, "\ufefflon;lat;url\r\n\"1,5\";2;ws://[::1]:80/a?b\r\n", "\xff\xfea\x00.\x00b\x00\t\x001\x00\t\x002\x00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c, err := agora.ReadCatalogue(strings.NewReader(text))
		require.Equal(t, len(c.Relays) == 0, err != nil)
		require.NotRegexp(t, `[\x00-\x1f]`, fmt.Sprint(c.Skipped, err))
		var again strings.Builder
		for _, r := range c.Relays {
			require.NoError(t, agora.ZapRequest{Recipient: admins[0], Relays: []string{r.URL}}.Validate())
			fmt.Fprintf(&again, "%s,%v,%v\n", r.URL, r.Lat, r.Lon)
		}
		back, _ := agora.ReadCatalogue(strings.NewReader(again.String()))
		require.Equal(t, c.Relays, back.Relays)
	})
}
