package hierarchy

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

// A RankChange is a key whose rank would differ. To is [NoRank] for one who would
// be out. From is NoRank for one who would be back, their ban having fallen.
type RankChange struct {
	PubKey   string
	From, To int
}

// IfRevoked returns who would lose or change rank if an award were revoked, by
// present rank and key.
func (s *State) IfRevoked(awardID string) []RankChange {
	var awards []*nostr.Event
	for _, rung := range s.ladder.rungs {
		awards = append(awards, rung.awards...)
	}
	return s.changes(s.ladder.with(slices.DeleteFunc(awards, func(ev *nostr.Event) bool { return ev.ID == awardID })))
}

// IfRemoved is [State.IfRevoked] for taking a moderator off the definition.
// The founder cannot be removed.
func (s *State) IfRemoved(moderator string) []RankChange {
	l := s.ladder
	l.leaders = slices.DeleteFunc(slices.Clone(l.leaders), func(key string) bool {
		return key == moderator && key != s.community.Author
	})
	return s.changes(l)
}

func (s *State) changes(l ladder) []RankChange {
	after := settle(l.seats(), s.measures)
	var changes []RankChange
	for _, m := range s.seated() {
		if from, to := s.roster.rank(m.PubKey), after.rank(m.PubKey); from != to {
			changes = append(changes, RankChange{m.PubKey, from, to})
		}
	}
	return changes
}
