package communikey

import (
	"maps"
	"slices"
)

// A Drift is a key on which a section's lists and badges disagree.
type Drift struct {
	Section string
	PubKey  string
	// Listed is true for a key on a list without a badge, and false for a
	// badge holder on no list.
	Listed bool
}

// Drift compares lists and badges in the sections that have both, in the order
// of sections and then keys. A holder is not reported while a list is missing.
func (s *State) Drift() []Drift {
	var drift []Drift
	for _, section := range s.community.Sections {
		if len(section.Lists) == 0 || len(section.Badges) == 0 {
			continue
		}
		onLists, holders := s.keysIn(section.Lists), s.keysIn(section.Badges)
		complete := len(s.missing([]Section{section})) == 0
		keys := maps.Clone(onLists)
		maps.Copy(keys, holders)
		delete(keys, s.community.Author) // needs neither
		for _, key := range slices.Sorted(maps.Keys(keys)) {
			if listed := onLists[key]; (listed || complete) && listed != holders[key] {
				drift = append(drift, Drift{section.Name, key, listed})
			}
		}
	}
	return drift
}
