package hierarchy

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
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

// A ladder is what decides a community's ranks: who has rank 0, and the awards.
type ladder struct {
	leaders []string
	rungs   []rung         // strongest first
	byBadge map[string]int // index into rungs
}

type rung struct {
	rank   int
	awards []*nostr.Event
}

func newLadder(c Community) ladder {
	l := ladder{leaders: append([]string{c.Author}, c.Moderators...), byBadge: map[string]int{}}
	ranks := c.ranks()
	distinct := slices.Compact(slices.Sorted(maps.Values(ranks)))
	for _, rank := range distinct {
		l.rungs = append(l.rungs, rung{rank: rank})
	}
	for badge, rank := range ranks {
		l.byBadge[badge.String()], _ = slices.BinarySearch(distinct, rank)
	}
	return l
}

// rankOf returns the rank that an event would award, if it is an award of one of our badges.
func (l ladder) rankOf(ev *nostr.Event) (int, bool) {
	i, ok := l.byBadge[claimedBadge(ev)]
	if !ok {
		return NoRank, false
	}
	return l.rungs[i].rank, true
}

// with returns the ladder with the awards among events in place of its own.
func (l ladder) with(events []*nostr.Event) ladder {
	l.rungs = slices.Clone(l.rungs)
	for i := range l.rungs {
		l.rungs[i].awards = nil
	}
	for _, ev := range events {
		if ev == nil {
			continue
		}
		if i, ok := l.byBadge[claimedBadge(ev)]; ok {
			l.rungs[i].awards = append(l.rungs[i].awards, ev)
		}
	}
	return l
}

// A seat is a key's place before bans. award is nil at rank 0.
type seat struct {
	rank  int
	award *nostr.Event
}

type seats map[string]seat

// climb seats everyone, and returns the awards that grant nothing. An award
// needs an author of a stronger rank, so taking the strongest rung first settles
// each in one pass.
func (l ladder) climb() (s seats, void []*nostr.Event) {
	awards := 0
	for _, rung := range l.rungs {
		awards += len(rung.awards)
	}
	s = make(seats, awards)
	allowed := make([]bool, 0, awards)
	for _, leader := range l.leaders {
		s[leader] = seat{}
	}
	for _, rung := range l.rungs {
		// Authors first: they are few, and stay in the cache if no recipient comes between.
		allowed = allowed[:0]
		for _, award := range rung.awards {
			allowed = append(allowed, s.mayAward(award.PubKey, rung.rank) == "")
		}
		for i, award := range rung.awards {
			if !allowed[i] || !s.admit(award, rung.rank) {
				void = append(void, award)
			}
		}
	}
	return s, void
}

func (l ladder) seats() seats {
	s, _ := l.climb()
	return s
}

func (s seats) keys() []string { return slices.Sorted(maps.Keys(s)) }

func (s seats) mayAward(author string, rank int) moot.Reason {
	switch own, ok := s[author]; {
	case !ok:
		return ReasonNotMember
	case own.rank >= rank:
		return ReasonRankTooLow
	}
	return ""
}

// admit seats an award's recipients, and reports whether it names any.
func (s seats) admit(award *nostr.Event, rank int) (named bool) {
	for _, tag := range award.Tags {
		key, ok := recipient(tag)
		if !ok {
			continue
		}
		named = true
		if held, ok := s[key]; !ok || held.rank == rank && wire.OldestFirst(award, held.award) < 0 {
			s[key] = seat{rank, award}
		}
	}
	return named
}

// A roster is the seats with the bans applied.
type roster struct {
	seats  seats
	banned map[string]bool
}

// settle applies member bans from the strongest author down. A ban only reaches
// weaker ranks, so by an author's turn it is known whether they are banned.
func settle(s seats, measures []measure) roster {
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
	if _, ok := r.seats[key]; !ok {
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
	if target, ok := r.seats[offender]; ok && r.seats[author].rank >= target.rank {
		return ReasonRankTooLow
	}
	return ""
}

func (r roster) rank(key string) int {
	if r.mayTakePart(key) != "" {
		return NoRank
	}
	return r.seats[key].rank
}
