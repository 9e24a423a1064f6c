package hierarchy

import (
	"encoding/json"

	"github.com/nbd-wtf/go-nostr"
)

// MarshalJSON gives the community, its members and its bans, in a form that later
// releases only add to. The feed is in [State.Threads]. A state cannot be read back: keep its events.
func (s *State) MarshalJSON() ([]byte, error) {
	type member struct {
		PubKey   string `json:"pubkey"`
		Rank     int    `json:"rank"`
		RankName string `json:"rank_name"`
		Sponsor  string `json:"sponsor,omitempty"`
	}
	members := []member{}
	for _, m := range s.Members() {
		members = append(members, member{m.PubKey, m.Rank, s.RankName(m.PubKey), m.sponsor()})
	}
	c := s.community
	return json.Marshal(struct {
		Address     string       `json:"address"`
		Name        string       `json:"name"`
		Description string       `json:"description"`
		Sort        Sort         `json:"sort"`
		Definition  *nostr.Event `json:"definition"`
		Members     []member     `json:"members"`
		Banned      []string     `json:"banned"`
	}{s.root, c.Name, c.Description, s.sort, c.Event, members, append([]string{}, s.Banned()...)})
}

func (m Member) sponsor() string {
	if m.Award == nil {
		return ""
	}
	return m.Award.PubKey
}
