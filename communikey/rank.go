package communikey

import (
	"cmp"
	"maps"
	"slices"
)

// RankName returns what to call a key: "founder" for the community's own, "moderator",
// the name of the first of the sections' badges that it holds, which is untrusted text,
// or "member". It is "" for a banned key, and for one that no list, badge or role
// admits, even if a section is open to all.
func (s *State) RankName(key string) string { return s.ranks()[key] }

func (s *State) ranks() map[string]string {
	if s.rankNames == nil {
		return nil
	}
	return s.rankNames()
}

func (s *State) newRankNames() map[string]string {
	var gated []entrance
	for _, list := range s.byKind {
		gated = append(gated, list...)
	}
	members, _ := s.keysOf(slices.DeleteFunc(gated, func(e entrance) bool { return len(e.gates) == 0 }))

	var badges []Ref
	for _, section := range s.community.Sections {
		badges = append(badges, section.Badges...)
	}
	names := map[string]string{}
	for _, ref := range firstOfEach(badges, func(ref Ref) string { return ref.Address.String() }) {
		badge, _ := s.Badge(ref.Address) // without it there is no name
		for key := range s.holders[ref.Address] {
			if members[key] {
				names[key] = cmp.Or(names[key], badge.Name)
			}
		}
	}
	for key := range members {
		names[key] = cmp.Or(names[key], "member")
	}
	for key := range s.moderates {
		names[key] = "moderator"
	}
	names[s.community.Author] = "founder"
	maps.DeleteFunc(names, func(key, _ string) bool { return s.banned[key] })
	return names
}
