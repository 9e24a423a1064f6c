package blobbi

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/nostrmoot/moot/internal/wire"
)

// Daily is an owner's missions for one day. The zero value is none. Its methods
// return a changed copy.
type Daily struct {
	Day      Day
	Missions Missions
	Rerolls  int // those left
	// Evolution is where [DialectAgora] kept what is now [Pet.Evolution].
	Evolution Missions

	rest string // unknown members
}

// DailyMissions returns the missions from which apps draw three a day.
func DailyMissions() Missions {
	var pool Missions
	add := func(activity string, targets ...int) {
		for _, n := range targets {
			pool = append(pool, Mission{ID: activity + "_" + strconv.Itoa(n), Target: n})
		}
	}
	add("interact", 3, 6)
	add("feed", 1, 2, 3)
	add("sleep", 1)
	for _, activity := range []string{"take_photo", "clean", "sing", "play_music", "medicine"} {
		add(activity, 1, 2)
	}
	return pool
}

// On returns d if it is that day's, and otherwise starts the day with the fresh
// missions and three rerolls.
func (d Daily) On(day Day, fresh ...Mission) Daily {
	if d.Day != day {
		d.Day, d.Missions, d.Rerolls = day, fresh, 3
	}
	return d.clone()
}

// Reroll spends a reroll to swap an unfinished mission for a new one.
func (d Daily) Reroll(id string, next Mission) (Daily, error) {
	find := func(id string) int { return slices.IndexFunc(d.Missions, func(m Mission) bool { return m.ID == id }) }
	i := find(id)
	switch {
	case d.Rerolls < 1:
		return Daily{}, wire.Invalid("rerolls", strconv.Itoa(d.Rerolls), "must be 1 or more to reroll")
	case i < 0 || d.Missions[i].Done():
		return Daily{}, wire.Invalid("daily", id, "must be one of the day's unfinished missions")
	case find(next.ID) >= 0:
		return Daily{}, wire.Invalid("daily", next.ID, "is already one of the day's missions")
	}
	d.Missions, d.Rerolls = slices.Concat(d.Missions[:i], Missions{next}, d.Missions[i+1:]), d.Rerolls-1
	return d.clone(), nil
}

func (d Daily) clone() Daily {
	d.Missions, d.Evolution = d.Missions.clone(), d.Evolution.clone()
	return d
}

var dailyType = memberType[Daily]{readDaily, writeDaily,
	"must have a date as YYYY-MM-DD, rerolls of 0 or more, and as daily or evolution " + missionsRule}

func readDaily(raw json.RawMessage, valid *bool) Daily {
	o := objectOf(string(raw))
	date, ok := readString(o.Get("date"))
	if !ok {
		*valid = *valid && raw == nil
		return Daily{}
	}
	d := Daily{Day: Day(date), Missions: readMissions(get(o, "daily"), valid), Evolution: readMissions(get(o, "evolution"), valid)}
	if _, ok := d.Day.number(); !ok {
		*valid = false
	}
	if raw := get(o, "rerolls"); raw != nil {
		rerolls, _ := readNumber(raw, 0, math.MaxInt32, valid)
		d.Rerolls = int(rerolls)
	}
	d.rest = rest(o, "date", "daily", "evolution", "rerolls")
	return d
}

func writeDaily(d Daily) json.RawMessage {
	if d.Day == "" && d.Missions == nil && d.Evolution == nil && d.Rerolls == 0 {
		return nil
	}
	o := objectOf(d.rest)
	o.Set("date", wire.QuoteJSON(string(d.Day)))
	o.Set("daily", writeMissions(append(Missions{}, d.Missions...)))
	set(o, "evolution", writeMissions(d.Evolution))
	o.Set("rerolls", writeNumber(d.Rerolls))
	return json.RawMessage(o.String())
}
