package weather

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Reading is what the station that signs it measured at one time (kind 4223).
type Reading struct {
	moot.Meta
	Measurements []Measurement   // leave a failed sensor out; do not send zero
	ObservedAt   nostr.Timestamp // where it differs from the event's time
}

// A Measurement is one sensor's value.
type Measurement struct {
	Sensor Sensor
	Value  float64
	// Unit follows from a known type, and Parse fills it in. Set it only for a
	// type of your own. Ditto shows only units of ASCII letters, "%" and "/".
	Unit Unit
}

var (
	unitPattern     = regexp.MustCompile(`^(?:[\pL°%/²³]|m[23]){1,12}$`)
	measurementType = wire.Type[Measurement]{Read: readMeasurement, Write: writeMeasurement, Verbatim: true}
)

func readMeasurement(tag nostr.Tag) (Measurement, error) {
	sensor := Sensor{SensorType(tag[0]), wire.At(tag, 2)}
	unit, known := units[sensor.Type.canonical()]
	value, rest, err := cutDecimal(wire.At(tag, 1))
	stated := Unit(strings.TrimPrefix(rest, " "))
	readable := err == nil && (rest == "" || unitPattern.MatchString(string(stated)))
	switch {
	case !readable && known:
		return Measurement{}, errDecimal
	case !readable:
		return Measurement{}, wire.Foreign(errDecimal)
	case known && stated != "":
		err = wire.Flaw("must have no unit, since its type decides that")
	}
	return Measurement{sensor, value, cmp.Or(stated, unit)}, err
}

func writeMeasurement(m Measurement) []string {
	value := formatDecimal(m.Value)
	if m.Unit != units[m.Sensor.Type.canonical()] {
		value += string(m.Unit) // Ditto hides a value with a space before its unit
	}
	return []string{value, m.Sensor.Model}
}

func (r *Reading) table(t *wire.Table) {
	model.Kind(t, &r.Meta, KindReading)
	// A measurement's tag is named for its sensor type.
	for _, m := range r.Measurements {
		t.Check(m.Sensor.Type.isValid(), "type", string(m.Sensor.Type), "must be two or more letters, digits or underscores, and no other tag's name")
		// A unit that began with a digit would become part of the number.
		t.Check(m.Unit == "" || unitPattern.MatchString(string(m.Unit)), string(m.Sensor.Type), string(m.Unit), "must have a unit of up to 12 letters or symbols")
		wire.Put(t, string(m.Sensor.Type), m, measurementType)
	}
	for i, tag := range t.Unread() {
		if SensorType(tag[0]).isValid() {
			if m, ok := wire.Take(t, i, measurementType); ok {
				r.Measurements = append(r.Measurements, m)
			}
		} else if station, ok := strings.CutPrefix(wire.At(tag, 1), "16158:"); ok && tag[0] == "a" {
			t.Check(t.Draft() || strings.TrimSuffix(station, ":") == r.Author, "a", tag[1], "must name the station that signs the reading")
		}
	}
	// Early firmware wrote prose and no measurements, which is read but not written.
	t.Check(t.Reading() || r.Event != nil || len(r.Measurements) > 0, "tags", "", "must hold a measurement")
	wire.Optional(t, "observed_at", &r.ObservedAt, wire.Time)
	t.Alt("Weather reading")
}

// ParseReading reads a kind 4223 event.
func ParseReading(ev *nostr.Event) (Reading, error) { return wire.Parse(ev, (*Reading).table) }

// Validate implements [moot.Model].
func (r Reading) Validate() error { return wire.Validate(r, (*Reading).table) }

// Build implements [moot.Model].
func (r Reading) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(r, author, at, (*Reading).table)
}
