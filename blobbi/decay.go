package blobbi

import "github.com/nbd-wtf/go-nostr"

// A metabolism is how the stats of a stage change in an hour.
type metabolism struct {
	hunger, happiness, hygiene, energy, health float64 // awake
	rest                                       float64 // energy, asleep

	// What health loses for each need that is low.
	body, spirit [2]penalty // hunger and hygiene; energy and happiness
	// What health regains while every need is at least thriving.
	thriving     int
	regeneration float64
}

type penalty struct {
	below int
	rate  float64
}

var (
	babyMetabolism = metabolism{
		hunger: -8, happiness: -4.5, hygiene: -6, energy: -9, health: -0.4, rest: 40,
		body: [2]penalty{{51, -0.5}, {26, -1}}, spirit: [2]penalty{{51, -0.5}, {26, -1}},
		thriving: 76, regeneration: 1.5,
	}
	adultMetabolism = metabolism{
		hunger: -5, happiness: -2.5, hygiene: -4, energy: -5.5, health: -0.25, rest: 35,
		body: [2]penalty{{60, -0.5}, {30, -1}}, spirit: [2]penalty{{40, -0.4}, {20, -0.8}},
		thriving: 80, regeneration: 1,
	}
)

// Decay returns the pet as time has left it, with LastDecayAt set to now. It
// costs the same however far ahead that is.
//
// Fractions of a point are dropped, so two short steps differ from one long
// one: to show a pet, always start from the one that was parsed.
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
		next.Stats = babyMetabolism.run(p.Stats, hours, asleep)
	default:
		next.Stats = adultMetabolism.run(p.Stats, hours, asleep)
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

// run must round as JavaScript does, or a stat can differ from the apps' by a
// point. So the order of operations is theirs, and each product is converted to
// keep the compiler from fusing it with the sum that follows.
func (m metabolism) run(s Stats, hours float64, asleep bool) Stats {
	pace, harm := 1.0, 1.0
	if asleep {
		pace, harm, m.energy, m.health = 0.2, 0.25, m.rest, 0
	}
	s.Hunger = shift(s.Hunger, m.hunger*pace*hours)
	s.Happiness = shift(s.Happiness, m.happiness*pace*hours)
	s.Hygiene = shift(s.Hygiene, m.hygiene*pace*hours)
	s.Energy = shift(s.Energy, m.energy*hours)

	change := float64(m.health * hours)
	suffer := func(need int, penalties [2]penalty) {
		for _, p := range penalties {
			if need < p.below {
				change += float64(p.rate * harm * hours)
			}
		}
	}
	suffer(s.Hunger, m.body)
	suffer(s.Hygiene, m.body)
	suffer(s.Energy, m.spirit)
	suffer(s.Happiness, m.spirit)
	if min(s.Hunger, s.Happiness, s.Hygiene, s.Energy) >= m.thriving {
		change += float64(m.regeneration * hours)
	}
	s.Health = shift(s.Health, change)
	return s
}
