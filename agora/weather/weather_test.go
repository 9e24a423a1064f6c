package weather_test

import (
	"math"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/weather"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var (
	thermometer = weather.Sensor{Type: weather.SensorTemperature, Model: "BME280"}
	dust        = weather.Sensor{Type: weather.SensorPM25, Model: "SPS30"}
)

func reading(who string, after int, tags ...nostr.Tag) *nostr.Event {
	return mootest.Raw(who, after, weather.KindReading, "", tags...)
}

func TestModelRules(t *testing.T) {
	mootest.CheckModel(t, weather.Station{
		Name: "Allotment", Description: "North wall", Geohash: "u10hb", ElevationMetres: new(-2.5), Power: "wind", Connectivity: weather.ConnectivityLoRa,
		Sensors: []weather.Sensor{thermometer}, Statuses: []weather.SensorStatus{{dust, weather.StatusNoData}}, DeviceID: "a1",
	}, weather.ParseStation)
	mootest.CheckModel(t, weather.Reading{ObservedAt: mootest.Epoch, Measurements: []weather.Measurement{
		{thermometer, 0, weather.UnitCelsius}, {weather.Sensor{Type: "soil_depth", Model: "probe"}, 3.25, "cm"},
	}}, weather.ParseReading)
}

func TestAsTheFirmwareWritesThem(t *testing.T) {
	ev := reading("mast", 0, nostr.Tag{"t", "weather"}, nostr.Tag{"a", "16158:" + mootest.Pub("mast") + ":"}, nostr.Tag{"nonce", "7"},
		nostr.Tag{"temp", "21.0", "BME280"}, nostr.Tag{"temp", "21", "DHT11"}, nostr.Tag{"rain", "4095"}, nostr.Tag{"uv", "3mW/cm2"}, nostr.Tag{"mood", "fine"})
	require.NoError(t, weather.Validate(ev))
	r := mootest.Must(weather.ParseReading(ev))
	assert.Equal(t, []weather.Measurement{
		{thermometer, 21, "°C"}, {weather.Sensor{Type: "temp", Model: "DHT11"}, 21, "°C"}, {weather.Sensor{Type: "rain"}, 4095, ""}, {weather.Sensor{Type: "uv"}, 3, "mW/cm2"},
	}, r.Measurements)
	mootest.CheckRebuilds(t, ev, r)

	require.NoError(t, weather.Validate(mootest.Raw("mast", 0, weather.KindReading, "Mild, 12 degrees")))

	ev = mootest.Raw("mast", 0, weather.KindStation, "", nostr.Tag{"g", "u10"}, nostr.Tag{"g", "u10hb"}, nostr.Tag{"elevation", "14.50"})
	s := mootest.Must(weather.ParseStation(ev))
	assert.Equal(t, "u10hb", s.Geohash)
	mootest.CheckRebuilds(t, ev, s)
	s.Geohash, s.ElevationMetres = "gcpvj", new(0.0)
	assert.Equal(t, nostr.Tags{{"g", "gcpvj"}, {"elevation", "0"}}, mootest.Sign("mast", 0, s).Tags)
}

func TestOnlyDecimalsAreValues(t *testing.T) {
	for _, value := range []string{"NaN", "Inf", "-Inf", "1e3", "0x10", "1_0", "1,5", "1.2.3", "", "-"} {
		ev := reading("mast", 0, nostr.Tag{"temp", value}, nostr.Tag{"other", value})
		assert.Empty(t, mootest.Must(weather.ParseReading(ev)).Measurements, value)
		mootest.RequireProblem(t, weather.Validate(ev), "temp")
	}
	for _, m := range []weather.Measurement{{thermometer, math.NaN(), ""}, {thermometer, math.Inf(1), ""}, {thermometer, 70, "°F"}} {
		mootest.RequireProblem(t, weather.Reading{Measurements: []weather.Measurement{m}}.Validate(), "temp")
	}
	mootest.RequireProblem(t, weather.Reading{Measurements: []weather.Measurement{{Sensor: weather.Sensor{Type: "expiration"}}}}.Validate(), "type")
	mootest.RequireProblem(t, weather.Reading{}.Validate(), "tags")
}

func TestAUnitFollowsItsNumberDirectly(t *testing.T) {
	depth := func(unit weather.Unit) weather.Reading {
		return weather.Reading{Measurements: []weather.Measurement{{weather.Sensor{Type: "depth"}, 2.5, unit}}}
	}
	assert.Equal(t, nostr.Tag{"depth", "2.5mm"}, mootest.Sign("mast", 0, depth("mm")).Tags[0])
	for _, unit := range []weather.Unit{"5", "0mm", " mm"} {
		mootest.RequireProblem(t, depth(unit).Validate(), "depth")
	}
	spaced := reading("mast", 0, nostr.Tag{"depth", "2.5 mm"})
	mootest.CheckRebuilds(t, spaced, mootest.Must(weather.ParseReading(spaced)))
}

func TestResolve(t *testing.T) {
	impostor := reading("eve", 9, nostr.Tag{"a", "16158:" + mootest.Pub("mast") + ":"}, nostr.Tag{"temp", "99", "BME280"})
	mootest.RequireProblem(t, weather.Validate(impostor), "a")
	mistake := reading("mast", 8, nostr.Tag{"temp", "850", "BME280"})
	events := []*nostr.Event{
		mootest.Sign("mast", 0, weather.Station{Statuses: []weather.SensorStatus{{dust, weather.StatusNoData}}}),
		reading("mast", 1, nostr.Tag{"temp", "1", "BME280"}, nostr.Tag{"temp", "2", "DHT11"}, nostr.Tag{"pm25", "12", "SPS30"}),
		reading("mast", 2, nostr.Tag{"temperature", "3", "BME280"}),
		impostor, mistake, mootest.Sign("mast", 9, moot.Delete(mistake)),
	}
	want := []weather.Observation{
		{weather.Measurement{dust, 12, "µg/m³"}, mootest.Epoch + 1, weather.StatusNoData},
		{weather.Measurement{thermometer, 3, "°C"}, mootest.Epoch + 2, ""},
		{weather.Measurement{weather.Sensor{Type: "temp", Model: "DHT11"}, 2, "°C"}, mootest.Epoch + 1, ""},
	}
	for seed := range uint64(5) {
		assert.Equal(t, want, mootest.Must(weather.Resolve(mootest.Pub("mast"), mootest.Noisy(seed, events))).Latest)
	}
	loaded := mootest.Must(weather.Load(t.Context(), moot.NewMemorySource(events...), mootest.Pub("mast"), mootest.Epoch))
	assert.Equal(t, want, loaded.Latest)
	assert.Equal(t, moot.ReasonDeleted, mootest.ReasonFor(mistake, loaded.Ignored()))

	_, err := weather.Resolve(mootest.Pub("nobody"), events)
	assert.ErrorIs(t, err, moot.ErrNotFound)
}

func BenchmarkScaleResolve(b *testing.B) {
	mootest.Scale(b, func(n int) func() {
		events := make([]*nostr.Event, n)
		for i := range events {
			events[i] = mootest.Unsigned(mootest.ID("mast"), i, weather.Reading{Measurements: []weather.Measurement{{Sensor: dust, Value: float64(i)}}})
		}
		return func() { mootest.Must(weather.Resolve(mootest.ID("mast"), events, moot.AssumeVerified())) }
	})
}
