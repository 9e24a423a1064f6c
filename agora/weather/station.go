package weather

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Station describes the station that signs it (kind 16158). Every field is optional.
type Station struct {
	moot.Meta
	Name            string
	Description     string
	Geohash         string
	ElevationMetres *float64 // above sea level
	Power           Power
	Connectivity    Connectivity
	Sensors         []Sensor
	Statuses        []SensorStatus // may name sensors that Sensors does not
	DeviceID        string
}

// Power is a station's supply. The set is open.
type Power string

// The known supplies.
const (
	PowerMains        Power = "mains"
	PowerSolar        Power = "solar"
	PowerBattery      Power = "battery"
	PowerSolarBattery Power = "solar_battery"
	PowerUSB          Power = "usb"
)

// Connectivity is how a station reaches relays. The set is open.
type Connectivity string

// The known links.
const (
	ConnectivityWiFi      Connectivity = "wifi"
	ConnectivityCellular  Connectivity = "cellular"
	ConnectivityEthernet  Connectivity = "ethernet"
	ConnectivityLoRa      Connectivity = "lora"
	ConnectivitySatellite Connectivity = "satellite"
)

// A SensorStatus says whether one sensor works.
type SensorStatus struct {
	Sensor Sensor
	Status Status
}

// A Status is the health of a sensor.
type Status string

// The statuses.
const (
	StatusOK     Status = "ok"
	StatusNoData Status = "418"
)

var (
	elevationType    = wire.Verbatim(wire.Pointer(wire.Scalar(parseDecimal, formatDecimal)))
	powerType        = wire.Open[Power]()
	connectivityType = wire.Open[Connectivity]()
	parseStatus      = wire.OneOf(StatusOK, StatusNoData)

	sensorType = wire.Type[Sensor]{
		Read:  func(tag nostr.Tag) (Sensor, error) { return readSensor(tag), nil },
		Write: func(s Sensor) []string { return []string{string(s.Type), s.Model} },
	}
	statusType = wire.Type[SensorStatus]{
		Read: func(tag nostr.Tag) (s SensorStatus, err error) {
			s = SensorStatus{readSensor(tag), wire.Item(tag, 3, parseStatus, &err)}
			return s, err
		},
		Write: func(s SensorStatus) []string { return append(sensorType.Write(s.Sensor), string(s.Status)) },
	}
)

func readSensor(tag nostr.Tag) Sensor { return Sensor{SensorType(wire.At(tag, 1)), wire.At(tag, 2)} }

func (s *Station) table(t *wire.Table) {
	model.Kind(t, &s.Meta, KindStation)
	wire.Optional(t, "name", &s.Name, wire.Text)
	wire.Optional(t, "description", &s.Description, wire.Text)
	model.Location(t, s.Event, &s.Geohash)
	wire.Optional(t, "elevation", &s.ElevationMetres, elevationType)
	wire.Optional(t, "power", &s.Power, powerType)
	wire.Optional(t, "connectivity", &s.Connectivity, connectivityType)
	wire.Repeated(t, "sensor", &s.Sensors, sensorType)
	wire.Repeated(t, "sensor_status", &s.Statuses, statusType)
	wire.Optional(t, "device_id", &s.DeviceID, wire.Text)
	t.Alt("Weather station")
}

// ParseStation reads a kind 16158 event.
func ParseStation(ev *nostr.Event) (Station, error) { return wire.Parse(ev, (*Station).table) }

// Validate implements [moot.Model].
func (s Station) Validate() error { return wire.Validate(s, (*Station).table) }

// Build implements [moot.Model].
func (s Station) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(s, author, at, (*Station).table)
}
