package communikey

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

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
		address = addressOf(s.owner).String()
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
