package blobbi

import "github.com/nbd-wtf/go-nostr"

// decayRates say how the stats of a stage change in an hour.
type decayRates struct {
	hunger, happiness, hygiene, energy, health float64 // awake
	rest                                       float64 // energy, asleep

	// What health loses for each need that is low.
	physical, mental [2]penalty // hunger and hygiene; energy and happiness
	// What health regains while every need is at least healthyFrom.
	healthyFrom  int
	regeneration float64
}

type penalty struct {
	below int
	rate  float64
}

var (
	babyRates = decayRates{
		hunger: -8, happiness: -4.5, hygiene: -6, energy: -9, health: -0.4, rest: 40,
		physical: [2]penalty{{51, -0.5}, {26, -1}}, mental: [2]penalty{{51, -0.5}, {26, -1}},
		healthyFrom: 76, regeneration: 1.5,
	}
	adultRates = decayRates{
		hunger: -5, happiness: -2.5, hygiene: -4, energy: -5.5, health: -0.25, rest: 35,
		physical: [2]penalty{{60, -0.5}, {30, -1}}, mental: [2]penalty{{40, -0.4}, {20, -0.8}},
		healthyFrom: 80, regeneration: 1,
	}
)

// Decay returns the pet as it is at now, with LastDecayAt set to now. The cost does
// not depend on the time that has passed.
//
// Fractions of a point are dropped, so two short steps differ from one long step. To
// show a pet, always start from the parsed pet.
func (p Pet) Decay(now nostr.Timestamp) Pet {
	next := p.clone()
	next.LastDecayAt = now
	if now <= p.LastDecayAt || !p.hasDecayTime() {
		return next
	}
	hours, asleep := (float64(now)-float64(p.LastDecayAt))/3600, p.State == StateSleeping
	switch p.Stage {
	case StageEgg:
		next.Stats.Hunger, next.Stats.Energy = maxStat, maxStat
	case StageBaby:
		next.Stats = babyRates.run(p.Stats, hours, asleep)
	default:
		next.Stats = adultRates.run(p.Stats, hours, asleep)
	}
	return next
}

// hasDecayTime tells a missing last_decay_at from one that says 0.
func (p Pet) hasDecayTime() bool {
	if p.LastDecayAt != 0 || p.Event == nil {
		return p.LastDecayAt != 0
	}
	at, ok := readTag(p.Event.Tags.Find("last_decay_at"), timeType)
	return ok && at == 0
}

// run must round as JavaScript does, or a stat can differ from the apps' by a point.
// It uses their order of operations. The float64 conversions stop the compiler from
// fusing a product with the next sum.
func (r decayRates) run(s Stats, hours float64, asleep bool) Stats {
	pace, harm := 1.0, 1.0
	if asleep {
		pace, harm, r.energy, r.health = 0.2, 0.25, r.rest, 0
	}
	s.Hunger = shift(s.Hunger, r.hunger*pace*hours)
	s.Happiness = shift(s.Happiness, r.happiness*pace*hours)
	s.Hygiene = shift(s.Hygiene, r.hygiene*pace*hours)
	s.Energy = shift(s.Energy, r.energy*hours)

	change := float64(r.health * hours)
	penalize := func(need int, penalties [2]penalty) {
		for _, p := range penalties {
			if need < p.below {
				change += float64(p.rate * harm * hours)
			}
		}
	}
	penalize(s.Hunger, r.physical)
	penalize(s.Hygiene, r.physical)
	penalize(s.Energy, r.mental)
	penalize(s.Happiness, r.mental)
	if min(s.Hunger, s.Happiness, s.Hygiene, s.Energy) >= r.healthyFrom {
		change += float64(r.regeneration * hours)
	}
	s.Health = shift(s.Health, change)
	return s
}
