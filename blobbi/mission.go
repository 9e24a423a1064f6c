package blobbi

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/nostrmoot/moot/internal/wire"
)

// A Mission is something to do a number of times: either a tally, or a list of
// the events that did it.
type Mission struct {
	ID      string
	Target  int // 1 or more
	Count   int // the tally
	ByEvent bool
	Events  []string // ids; any at all imply ByEvent

	rest string // unknown members
}

func (m Mission) byEvent() bool { return m.ByEvent || len(m.Events) > 0 }

// Progress returns the tally or the number of events. It may pass the target.
func (m Mission) Progress() int {
	if m.byEvent() {
		return len(m.Events)
	}
	return m.Count
}

// Done reports whether the target is reached.
func (m Mission) Done() bool { return m.Progress() >= m.Target }

// Missions is a set of missions. Its methods return a changed copy.
type Missions []Mission

// Done reports whether there are missions and all are done.
func (ms Missions) Done() bool {
	return len(ms) > 0 && !slices.ContainsFunc(ms, func(m Mission) bool { return !m.Done() })
}

// Tally adds n to the tallies with the id. Daily ids end in their target, which
// may be left out: "feed" counts for both "feed_1" and "feed_3".
func (ms Missions) Tally(id string, n int) Missions {
	ms = ms.clone()
	for i, m := range ms {
		if !m.byEvent() && (m.ID == id || m.ID == id+"_"+strconv.Itoa(m.Target)) {
			ms[i].Count = max(0, saturate(float64(m.Count)+float64(n)))
		}
	}
	return ms
}

// Credit adds an event to the mission with the id, unless it is already there.
func (ms Missions) Credit(id, eventID string) Missions {
	ms = ms.clone()
	for i, m := range ms {
		if m.byEvent() && m.ID == id && !slices.Contains(m.Events, eventID) {
			ms[i].Events = append(ms[i].Events, eventID)
		}
	}
	return ms
}

func (ms Missions) clone() Missions {
	ms = slices.Clone(ms)
	for i := range ms {
		ms[i].Events = slices.Clone(ms[i].Events)
	}
	return ms
}

// interactionsMission is the tally that [Pet.Care] advances.
const interactionsMission = "interactions"

func hatchMissions() Missions {
	return Missions{
		{ID: "create_theme", Target: 1, ByEvent: true},
		{ID: "color_moment", Target: 1, ByEvent: true},
		{ID: interactionsMission, Target: 7},
	}
}

func evolveMissions() Missions {
	return Missions{
		{ID: "create_themes", Target: 3, ByEvent: true},
		{ID: "color_moments", Target: 3, ByEvent: true},
		{ID: interactionsMission, Target: 21},
		{ID: "edit_profile", Target: 1, ByEvent: true},
	}
}

const missionsRule = "an array of missions, each with an id, a target of 1 or more, and a count or events"

var missionsType = memberType[Missions]{readMissions, writeMissions, "must be " + missionsRule}

func readMissions(raw json.RawMessage, valid *bool) Missions {
	elements, ok := readArray(raw)
	if !ok {
		*valid = *valid && raw == nil
		return nil
	}
	ms := make(Missions, 0, len(elements))
	for _, element := range elements {
		if m, ok := readMission(objectOf(string(element)), valid); ok {
			ms = append(ms, m)
		}
	}
	return ms
}

func readMission(o *wire.Object, valid *bool) (Mission, bool) {
	id, hasID := readString(o.Get("id"))
	target, hasTarget := readNumber(o.Get("target"), 1, math.MaxInt32, valid)
	*valid = *valid && id != ""
	m := Mission{ID: id, Target: int(target)}

	events, hasProgress := readArray(o.Get("events"))
	for _, raw := range events {
		if event, ok := readString(raw); ok {
			m.Events = append(m.Events, event)
		} else {
			*valid = false
		}
	}
	if m.ByEvent = hasProgress; !m.ByEvent {
		var count float64
		count, hasProgress = readNumber(o.Get("count"), 0, math.MaxInt32, valid)
		m.Count = int(count)
	}
	m.rest = rest(o, "id", "target", "events", "count")
	return m, hasID && hasTarget && hasProgress
}

func writeMissions(ms Missions) json.RawMessage {
	if ms == nil {
		return nil
	}
	return writeArray(ms, func(m Mission) json.RawMessage {
		o := objectOf(m.rest)
		o.Set("id", wire.QuoteJSON(m.ID))
		o.Set("target", writeNumber(m.Target))
		// Apps drop a mission that has neither, so empty and zero are written.
		if m.byEvent() {
			o.Set("events", writeArray(m.Events, wire.QuoteJSON))
		} else {
			o.Set("count", writeNumber(m.Count))
		}
		return json.RawMessage(o.String())
	})
}
