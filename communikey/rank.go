package communikey

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"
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

// MarshalJSON gives the community, its members and its bans, in a form that later
// releases only add to. The members are the keys that have a [State.RankName]. The
// feed is in [State.Threads]. A state cannot be read back: keep its events.
func (s *State) MarshalJSON() ([]byte, error) {
	type member struct {
		PubKey   string `json:"pubkey"`
		RankName string `json:"rank_name"`
	}
	members, sections, banned := []member{}, []string{}, []string{}
	for _, key := range slices.Sorted(maps.Keys(s.ranks())) {
		members = append(members, member{key, s.RankName(key)})
	}
	for _, section := range s.community.Sections {
		sections = append(sections, section.Name)
	}
	var address string
	if s.moderation != nil {
		address = s.address.String()
		banned = append(banned, slices.Sorted(maps.Keys(s.banned))...)
	}
	return json.Marshal(struct {
		Address     string       `json:"address"`
		PubKey      string       `json:"pubkey"`
		Name        string       `json:"name"`
		Description string       `json:"description"`
		Definition  *nostr.Event `json:"definition"`
		Sections    []string     `json:"sections"`
		Members     []member     `json:"members"`
		Banned      []string     `json:"banned"`
	}{address, s.community.Author, s.profile.Name, s.profile.Description, s.community.Event, sections, members, banned})
}
