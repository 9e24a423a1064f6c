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
	return s.changes(s.authority.without(func(award *nostr.Event) bool { return award.ID == awardID }))
}

// IfRemoved is [State.IfRevoked] for taking a moderator off the definition.
// The founder cannot be removed.
func (s *State) IfRemoved(moderator string) []RankChange {
	a := s.authority
	a.leaders = slices.DeleteFunc(slices.Clone(a.leaders), func(key string) bool {
		return key == moderator && key != s.community.Author
	})
	return s.changes(a)
}

func (s *State) changes(a authority) []RankChange {
	after := applyBans(a.ranks(), s.moderation)
	var changes []RankChange
	// Where bans void awards, one who would be back may have no rank now.
	for _, m := range append(s.withBanned(), slices.DeleteFunc(after.ranks.members(s.community.Author), func(m Member) bool {
		_, ranked := s.roster.ranks[m.PubKey]
		return ranked
	})...) {
		if from, to := s.roster.rank(m.PubKey), after.rank(m.PubKey); from != to {
			changes = append(changes, RankChange{m.PubKey, from, to})
		}
	}
	return changes
}

// Dependents returns who would lose or change rank if none of a key's awards
// counted: those whom it admitted, and so on down, unless another award keeps
// them as they are. They are ordered by present rank and key.
func (s *State) Dependents(key string) []RankChange {
	changes := s.changes(s.authority.without(func(award *nostr.Event) bool { return award.PubKey == key }))
	return slices.DeleteFunc(changes, func(c RankChange) bool { return c.From == NoRank })
}
