package blobbi

import (
	"math"
	"strconv"

	"github.com/nostrmoot/moot/internal/wire"
)

// Stats are how well a pet is, each from 1 to 100. Higher is better, even for
// hunger. Parse keeps a number outside that range, and reads a missing one as 100.
type Stats struct {
	Hunger, Happiness, Health, Hygiene, Energy int
}

// An Effect is what care adds to each of the [Stats].
type Effect struct {
	Hunger, Happiness, Health, Hygiene, Energy int
}

// A Stat names one of the [Stats].
type Stat string

// The stats. Only the original app has the last two.
const (
	StatHunger         Stat = "hunger"
	StatHappiness      Stat = "happiness"
	StatHealth         Stat = "health"
	StatHygiene        Stat = "hygiene"
	StatEnergy         Stat = "energy"
	StatEggTemperature Stat = "egg_temperature"
	StatShellIntegrity Stat = "shell_integrity"
)

const (
	minStat, maxStat = 1, 100
	statRule         = "must be a whole number from 1 to 100"
)

func fullStats() Stats { return Stats{maxStat, maxStat, maxStat, maxStat, maxStat} }

// The original app lets a stat reach 0.
var statType = wire.Scalar(func(s string) (int, error) {
	switch n, exact, ok := leadingInt(s); {
	case !ok:
		return 0, wire.Rule(statRule)
	case !exact || s[0] == '+' || n < 0 || n > maxStat:
		return saturate(n), wire.Flaw(statRule)
	default:
		return int(n), nil
	}
}, strconv.Itoa)

func (s *Stats) table(t *wire.Table, always bool) {
	bind := func(stat Stat, v *int) {
		defaulted(t, string(stat), v, statType, maxStat, always)
		if !t.Reading() && *v == 0 {
			was, ok := readTag(t.Old(string(stat)), statType)
			t.Check(ok && was == 0, string(stat), "0", statRule)
		}
	}
	bind(StatHunger, &s.Hunger)
	bind(StatHappiness, &s.Happiness)
	bind(StatHealth, &s.Health)
	bind(StatHygiene, &s.Hygiene)
	bind(StatEnergy, &s.Energy)
}

// shift adds the whole part of change to a stat, and keeps it in range.
func shift(stat int, change float64) int {
	return int(min(max(float64(stat)+math.Trunc(change), minStat), maxStat))
}

// apply leaves alone the stats that the effect does not touch, even out of range.
func (s Stats) apply(e Effect) Stats {
	add := func(stat, change int) int {
		if change == 0 {
			return stat
		}
		return shift(stat, float64(change))
	}
	return Stats{
		add(s.Hunger, e.Hunger), add(s.Happiness, e.Happiness), add(s.Health, e.Health),
		add(s.Hygiene, e.Hygiene), add(s.Energy, e.Energy),
	}
}

// An Urgency is how an app flags a stat.
type Urgency string

// The urgencies, from the least.
const (
	UrgencyNone     Urgency = ""
	UrgencyWarning  Urgency = "warning"
	UrgencyCritical Urgency = "critical"
)

// Urgency returns how apps flag the stored value of one of the five stats. Call
// [Pet.Decay] first. An egg's hunger and energy are never flagged.
func (p Pet) Urgency(stat Stat) Urgency {
	s := p.Stats
	value, ok := map[Stat]int{
		StatHunger: s.Hunger, StatHappiness: s.Happiness, StatHealth: s.Health, StatHygiene: s.Hygiene, StatEnergy: s.Energy,
	}[stat]
	warning, critical := 60, 30
	switch p.Stage {
	case StageEgg:
		warning, critical = 75, 45
		ok = ok && stat != StatHunger && stat != StatEnergy
	case StageBaby:
		warning, critical = 65, 35
	}
	if stat == StatEnergy {
		critical -= 10
	}
	switch {
	case !ok || value >= warning:
		return UrgencyNone
	case value >= critical:
		return UrgencyWarning
	}
	return UrgencyCritical
}
