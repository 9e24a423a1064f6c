package weather_test

import (
	"context"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/weather"
)

func ExampleResolve() {
	ctx, station := context.Background(), moot.GenerateKey()
	var events []*nostr.Event
	for minute, degrees := range []float64{-3.4, -3.1} {
		m := weather.Measurement{Sensor: weather.Sensor{Type: weather.SensorTemperature}, Value: degrees}
		ev, _ := moot.Sign(ctx, station, weather.Reading{Measurements: []weather.Measurement{m}}, moot.At(1767225600+60*minute))
		events = append(events, ev)
	}

	conditions, _ := weather.Resolve(station.PubKey(), events)
	if now, ok := conditions.Value(weather.SensorTemperature); ok {
		fmt.Println(now.Value, now.Unit)
	}
	// Output: -3.1 °C
}

func ExampleStation() {
	ev, _ := moot.Sign(context.Background(), moot.GenerateKey(), weather.Station{
		Name: "Allotment", ElevationMetres: new(14.0), Power: weather.PowerSolar,
	})
	fmt.Println(ev.Tags)
	// Output: [[name Allotment] [elevation 14] [power solar] [alt Weather station]]
}

func ExampleReading() {
	r, _ := weather.ParseReading(&nostr.Event{Kind: weather.KindReading, Tags: nostr.Tags{{"pressure", "1013.2", "BME280"}}})
	m := r.Measurements[0]
	fmt.Println(m.Sensor.Type, m.Value, m.Unit)
	// Output: pressure 1013.2 hPa
}
