package weather

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Conditions is what a station has reported.
type Conditions struct {
	Station  Station       // zero if it has not described itself
	Latest   []Observation // one for each sensor, by type and then newest first
	Readings []Reading     // newest first

	input *input.Events
}

// An Observation is the newest measurement of a sensor. It may be old: a sensor
// that has failed is left out of later readings.
type Observation struct {
	Measurement
	At     nostr.Timestamp // the reading's ObservedAt, or else its own time
	Status Status          // as the station now gives it; may be empty
}

// Value returns the newest observation of a type, whatever the model.
func (c *Conditions) Value(sensor SensorType) (Observation, bool) {
	i := slices.IndexFunc(c.Latest, func(o Observation) bool { return o.Sensor.Type == sensor.canonical() })
	if i < 0 {
		return Observation{}, false
	}
	return c.Latest[i], true
}

// Ignored returns the events that did not count, and why.
func (c *Conditions) Ignored() []moot.Rejection { return c.input.Ignored() }

// Resolve gives the conditions at the station with the key. Only what that key
// signed counts, whichever station an event names. A reading dated in the future
// waits until its time. If there is nothing, the error is moot.ErrNotFound.
func Resolve(station string, events []*nostr.Event, opts ...moot.Option) (*Conditions, error) {
	if err := model.CheckKeys("station", station); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	selectKind := func(kind int) []*nostr.Event {
		return in.Select(func(ev *nostr.Event) moot.Reason { return input.WantIf(ev.Kind == kind && ev.PubKey == station) })
	}
	c := &Conditions{Readings: input.Parse(in, in.Due(selectKind(KindReading)), ParseReading), input: in}
	if described := input.Parse(in, selectKind(KindStation), ParseStation); len(described) > 0 {
		c.Station = described[0]
	} else if len(c.Readings) == 0 {
		return nil, fmt.Errorf("weather station %s: %w", station, moot.ErrNotFound)
	}
	c.findLatest()
	return c, nil
}

func (c *Conditions) findLatest() {
	statuses, seen := map[Sensor]Status{}, map[Sensor]bool{}
	for _, s := range slices.Backward(c.Station.Statuses) {
		statuses[Sensor{s.Sensor.Type.canonical(), s.Sensor.Model}] = s.Status
	}
	for _, r := range c.Readings {
		for _, m := range r.Measurements {
			m.Sensor.Type = m.Sensor.Type.canonical()
			if !seen[m.Sensor] {
				seen[m.Sensor] = true
				c.Latest = append(c.Latest, Observation{m, cmp.Or(r.ObservedAt, r.CreatedAt), statuses[m.Sensor]})
			}
		}
	}
	slices.SortStableFunc(c.Latest, func(a, b Observation) int { return cmp.Compare(a.Sensor.Type, b.Sensor.Type) })
}
