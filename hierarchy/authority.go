package hierarchy

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// Why an event is ignored or a key refused, beside the reasons in package moot.
const (
	ReasonNotMember     moot.Reason = "not a member"
	ReasonBanned        moot.Reason = "banned"
	ReasonRankTooLow    moot.Reason = "rank too low"
	ReasonNoSuchRank    moot.Reason = "no such rank"
	ReasonContentBanned moot.Reason = "content banned"
	ReasonWrongOffender moot.Reason = "names the wrong author" // "p" is not the author of "e"
	ReasonNotApproved   moot.Reason = "awaits approval"
	ReasonNoMemberBans  moot.Reason = "member bans need a ranked community"
)

// NoRank is the rank of somebody who is not a member.
const NoRank = -1

// An authority is what decides a community's ranks: who has rank 0, and the awards.
type authority struct {
	leaders []string
	levels  []level        // strongest first
	byBadge map[string]int // index into levels

	// bans has whom each key bans. It is nil unless bans void awards.
	bans map[string][]string
}

// A level is one rank and the awards of it.
type level struct {
	rank    int
	awards  []*nostr.Event
	authors []int32 // of each award, as the input numbers them; or nil
}

func newAuthority(c Community) authority {
	a := authority{leaders: c.leaders(), byBadge: map[string]int{}}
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

// without returns the authority without the awards that pass the test.
func (a authority) without(drop func(award *nostr.Event) bool) authority {
	a.levels = slices.Clone(a.levels)
	for i, level := range a.levels {
		a.levels[i].awards = slices.DeleteFunc(slices.Clone(level.awards), drop)
		a.levels[i].authors = nil
	}
	return a
}

// add adds ev if it is an award of one of the badges, and reports whether it is.
func (a *authority) add(ev *nostr.Event, author int32) bool {
	i, ok := a.byBadge[claimedBadge(ev)]
	if ok {
		a.levels[i].awards = input.Append(a.levels[i].awards, ev)
		a.levels[i].authors = input.Append(a.levels[i].authors, author)
	}
	return ok
}

// voidedBy returns the authority in which a banned member's awards grant nothing.
func (a authority) voidedBy(moderation []moderationEvent) authority {
	a.bans = map[string][]string{}
	for _, m := range moderation {
		if m.bansMember() {
			a.bans[m.event.PubKey] = append(a.bans[m.event.PubKey], m.target.author)
		}
	}
	return a
}

// A grant is a key's rank before bans. award is nil at rank 0.
type grant struct {
	rank  int
	award *nostr.Event

	// For sorting. Both are zero at rank 0.
	depth  int32  // the place of its level, from 1
	digits uint32 // the first of the key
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
	banned := map[string]int{} // the strongest rank that bans a key
	isBanned := func(key string) bool {
		rank, named := banned[key]
		return named && rank < s[key].rank
	}
	// Only a stronger rank can ban a key, so it is known by now whether this one is banned.
	addBans := func(key string) {
		if isBanned(key) {
			return
		}
		for _, offender := range a.bans[key] {
			if _, named := banned[offender]; !named {
				banned[offender] = s[key].rank
			}
		}
	}
	for _, leader := range a.leaders {
		addBans(leader)
	}
	var sponsors sponsorSet
	for depth, level := range a.levels {
		// Authors first: they are few, and stay in the cache if no recipient comes between.
		allowed = sponsors.check(allowed[:0], level, func(key string) bool { return s.mayAward(key, level.rank) == "" && !isBanned(key) })
		for i, award := range input.WithTags(level.awards, 'p') {
			if !allowed[i] || !s.admit(grant{rank: level.rank, award: award, depth: int32(depth + 1)}, addBans) {
				void = append(void, award)
			}
		}
	}
	return s, void
}

// A sponsorSet has, by number, the authors who were allowed to award a level. They
// may award every weaker one too, so they need no second look-up.
type sponsorSet []bool

// check appends whether the author of each of a level's awards may award it.
func (known *sponsorSet) check(allowed []bool, l level, may func(key string) bool) []bool {
	if l.authors == nil {
		for _, award := range input.WithAuthors(l.awards) {
			allowed = append(allowed, may(award.PubKey))
		}
		return allowed
	}
	if missing := int(slices.Max(l.authors)) + 1 - len(*known); missing > 0 {
		*known = append(*known, make([]bool, missing)...)
	}
	for i, author := range l.authors {
		if !(*known)[author] {
			(*known)[author] = may(l.awards[i].PubKey)
		}
		allowed = append(allowed, (*known)[author])
	}
	return allowed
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
// It calls joined for each who had no rank.
func (s rankTable) admit(g grant, joined func(key string)) (named bool) {
	for _, tag := range g.award.Tags {
		key, ok := recipient(tag)
		if !ok {
			continue
		}
		named = true
		g.digits = leadingDigits(key)
		if held, ok := s[key]; !ok {
			s[key] = g
			joined(key)
		} else if held.rank == g.rank && wire.OldestFirst(g.award, held.award) < 0 {
			s[key] = g
		}
	}
	return named
}
