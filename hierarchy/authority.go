package hierarchy

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// Why an event is ignored or a key refused, beside the reasons in package moot.
const (
	ReasonNotMember     moot.Reason = "not a member"
	ReasonBanned        moot.Reason = "banned"
	ReasonRankTooLow    moot.Reason = "rank too low"
	ReasonNoSuchRank    moot.Reason = "no such rank"
	ReasonContentBanned moot.Reason = "content banned"
	ReasonWrongOffender moot.Reason = "names the wrong author" // "p" is not the author of "e"
)

// NoRank is the rank of somebody who is not a member.
const NoRank = -1

// An authority is what decides a community's ranks: who has rank 0, and the awards.
type authority struct {
	leaders []string
	levels  []level        // strongest first
	byBadge map[string]int // index into levels
}

// A level is one rank and the awards of it.
type level struct {
	rank   int
	awards []*nostr.Event
}

func newAuthority(c Community) authority {
	a := authority{leaders: append([]string{c.Author}, c.Moderators...), byBadge: map[string]int{}}
	ranks := c.ranks()
	distinct := slices.Compact(slices.Sorted(maps.Values(ranks)))
	for _, rank := range distinct {
		a.levels = append(a.levels, level{rank: rank})
	}
	for badge, rank := range ranks {
		a.byBadge[badge.String()], _ = slices.BinarySearch(distinct, rank)
	}
	return a
}

// rankOf returns the rank that an event would award, if it is an award of one of our badges.
func (a authority) rankOf(ev *nostr.Event) (int, bool) {
	i, ok := a.byBadge[claimedBadge(ev)]
	if !ok {
		return NoRank, false
	}
	return a.levels[i].rank, true
}

func (a authority) isAward(ev *nostr.Event) bool {
	_, ok := a.rankOf(ev)
	return ok
}

// candidates assumes that every award among the unverified events is valid. That
// gives a superset of the members, and only their events need verifying.
func (a authority) candidates(in *input.Events) map[string]bool {
	found := input.Set(a.leaders...)
	for queue := slices.Collect(maps.Keys(found)); len(queue) > 0; queue = queue[1:] {
		for ev := range in.UnverifiedBy(queue[0]) {
			if !a.isAward(ev) {
				continue
			}
			for _, tag := range ev.Tags {
				if key, ok := recipient(tag); ok && !found[key] {
					found[key] = true
					queue = append(queue, key)
				}
			}
		}
	}
	return found
}

// with returns the authority with the awards among events in place of its own.
func (a authority) with(events []*nostr.Event) authority {
	a.levels = slices.Clone(a.levels)
	for i := range a.levels {
		a.levels[i].awards = nil
	}
	for _, ev := range events {
		a.add(ev)
	}
	return a
}

// add adds ev if it is an award of one of the badges, and reports whether it is.
func (a *authority) add(ev *nostr.Event) bool {
	i, ok := a.byBadge[claimedBadge(ev)]
	if ok {
		a.levels[i].awards = input.Append(a.levels[i].awards, ev)
	}
	return ok
}

// A grant is a key's rank before bans. award is nil at rank 0.
type grant struct {
	rank  int
	award *nostr.Event
}

// A rankTable has everyone with a rank, banned or not.
type rankTable map[string]grant

// assignRanks gives everyone their rank, and returns the awards that grant
// nothing. An award needs an author of a stronger rank, so taking the strongest
// level first decides each award in one pass.
func (a authority) assignRanks() (s rankTable, void []*nostr.Event) {
	awards := 0
	for _, level := range a.levels {
		awards += len(level.awards)
	}
	s = make(rankTable, awards)
	allowed := make([]bool, 0, awards)
	for _, leader := range a.leaders {
		s[leader] = grant{}
	}
	for _, level := range a.levels {
		// Authors first: they are few, and stay in the cache if no recipient comes between.
		allowed = allowed[:0]
		for _, award := range level.awards {
			allowed = append(allowed, s.mayAward(award.PubKey, level.rank) == "")
		}
		for i, award := range level.awards {
			if !allowed[i] || !s.admit(award, level.rank) {
				void = append(void, award)
			}
		}
	}
	return s, void
}

func (a authority) ranks() rankTable {
	s, _ := a.assignRanks()
	return s
}

func (s rankTable) keys() []string { return slices.Sorted(maps.Keys(s)) }

func (s rankTable) mayAward(author string, rank int) moot.Reason {
	switch own, ok := s[author]; {
	case !ok:
		return ReasonNotMember
	case own.rank >= rank:
		return ReasonRankTooLow
	}
	return ""
}

// admit gives an award's rank to its recipients, and reports whether it names any.
func (s rankTable) admit(award *nostr.Event, rank int) (named bool) {
	for _, tag := range award.Tags {
		key, ok := recipient(tag)
		if !ok {
			continue
		}
		named = true
		if held, ok := s[key]; !ok || held.rank == rank && wire.OldestFirst(award, held.award) < 0 {
			s[key] = grant{rank, award}
		}
	}
	return named
}

// A roster is the ranks with the bans applied.
type roster struct {
	ranks  rankTable
	banned map[string]bool
}

// applyBans applies member bans from the strongest author down. A ban only reaches
// weaker ranks, so by an author's turn it is known whether they are banned.
func applyBans(s rankTable, measures []measure) roster {
	r := roster{s, map[string]bool{}}
	byRank := func(a, b measure) int { return cmp.Compare(s[a.event.PubKey].rank, s[b.event.PubKey].rank) }
	for _, m := range slices.SortedFunc(slices.Values(measures), byRank) {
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
	if target, ok := r.ranks[offender]; ok && r.ranks[author].rank >= target.rank {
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
