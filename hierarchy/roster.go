package hierarchy

import (
	"cmp"
	"slices"

	"github.com/nostrmoot/moot"
)

// A roster is the ranks with the bans applied.
type roster struct {
	ranks  rankTable
	banned map[string]bool

	// unranked is a community without badges. Its leaders may remove anyone's
	// content, and nobody can be banned.
	unranked bool
}

// applyBans applies member bans from the strongest author down. A ban only reaches
// weaker ranks, so by an author's turn it is known whether they are banned.
func applyBans(s rankTable, moderation []moderationEvent) roster {
	r := roster{ranks: s, banned: map[string]bool{}}
	byRank := func(a, b moderationEvent) int { return cmp.Compare(s[a.event.PubKey].rank, s[b.event.PubKey].rank) }
	for _, m := range slices.SortedFunc(slices.Values(moderation), byRank) {
		if m.bansMember() && r.mayTake(m) == "" {
			r.banned[m.target.author] = true
		}
	}
	return r
}

func (r roster) mayTakePart(key string) moot.Reason {
	if _, ok := r.ranks[key]; !ok {
		return ReasonNotMember
	}
	if r.banned[key] {
		return ReasonBanned
	}
	return ""
}

func (r roster) mayBan(author, offender string) moot.Reason {
	if reason := r.mayTakePart(author); reason != "" {
		return reason
	}
	if target, ok := r.ranks[offender]; ok && !r.unranked && r.ranks[author].rank >= target.rank {
		return ReasonRankTooLow
	}
	return ""
}

func (r roster) rank(key string) int {
	if r.mayTakePart(key) != "" {
		return NoRank
	}
	return r.ranks[key].rank
}
