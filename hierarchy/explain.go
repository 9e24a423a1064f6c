package hierarchy

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

func (r rules) IsBanOf(ev *nostr.Event, idOrKey string) bool {
	if ev.Kind != KindModeration || !r.isTagged(ev) {
		return false
	}
	m, err := parseModeration(ev)
	return err == nil && m.report == nil && (cmp.Or(m.target.id, m.target.author) == idOrKey || m.address() != "" && m.address() == moot.AddressOf(r.input.Lookup(idOrKey)).String())
}

func (r rules) BansOf(idOrKey string) []*nostr.Event {
	if post := r.input.Lookup(idOrKey); post != nil {
		return core.Signed(append(r.bansOfPost(post), r.bans[idOrKey]...))
	}
	return slices.Clone(r.bans[idOrKey])
}

func (r rules) Standing(key string) core.Decision {
	chain := r.Chain(key)
	switch {
	case r.roster.banned[key]:
		return core.Decision{Reason: ReasonBanned, Events: r.BansOf(key)}
	case chain == nil:
		return r.brokenChain(key)
	case key == r.community.Author:
		return core.Decision{Counts: true, Reason: community.ReasonFounder, Events: []*nostr.Event{r.community.Event}}
	case len(chain) == 1:
		return core.Decision{Counts: true, Reason: community.ReasonModerator, Events: []*nostr.Event{r.community.Event}}
	}
	d := core.Decision{Counts: true, Reason: community.ReasonAwarded}
	for _, m := range slices.Backward(chain[1:]) {
		d.Events = append(d.Events, m.Award)
	}
	return d
}

// brokenChain looks up from a key that has no rank, for the nearest place where its chain was cut.
func (r rules) brokenChain(key string) core.Decision {
	officials, naming := r.Officials(), map[string][]*nostr.Event{}
	for official := range officials {
		for _, ev := range r.input.ValidBy(official, func(ev *nostr.Event) bool { return r.authority.isAward(ev) || r.isRevocation(ev) }) {
			for tag := range ev.Tags.FindAll("p") {
				naming[tag[1]] = append(naming[tag[1]], ev)
			}
		}
	}
	type link struct {
		key   string
		rank  int // that the key would need
		award *nostr.Event
		below *link
	}
	seen, fallback := map[*nostr.Event]bool{}, core.Decision{Reason: ReasonNotMember}
	for queue := []*link{{key: key, rank: math.MaxInt}}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		cutBy := func(d core.Decision) core.Decision {
			for l := at; l.award != nil; l = l.below {
				d.Events = append(d.Events, l.award)
			}
			return d
		}
		if held, ranked := r.roster.ranks[at.key]; ranked && held.rank <= at.rank { // so a ban voids its awards
			return cutBy(core.Decision{Reason: ReasonBanned, Events: r.BansOf(at.key)})
		} else if ranked && fallback.Events == nil {
			fallback = cutBy(core.Decision{Reason: ReasonRankTooLow})
		}
		history := core.Signed(naming[at.key])
		hasEnded := slices.ContainsFunc(history, func(ev *nostr.Event) bool { return r.authority.isAward(ev) && r.input.Against(ev) != nil })
		if at.key != r.community.Author && slices.Contains(r.formerLeaders(), at.key) && (history == nil || history[0].CreatedAt < r.community.CreatedAt) {
			return cutBy(core.Decision{Reason: community.ReasonRevoked, Events: []*nostr.Event{r.community.Event}})
		}
		for _, ev := range history {
			rank, isAward := r.authority.rankOf(ev)
			switch ended := r.input.Against(ev); {
			case isAward && rank > at.rank:
			case !isAward && hasEnded && len(r.deletedBy(ev, at.key)) == 0: // a bare claim, beside better evidence
			case !isAward && ended == nil:
				return cutBy(core.Decision{Reason: community.ReasonRevoked, Events: append([]*nostr.Event{ev}, r.deletedBy(ev, at.key)...)})
			case !isAward:
			case ended != nil && ended.Reason == moot.ReasonDeleted:
				return cutBy(core.Decision{Reason: community.ReasonRevoked, Events: append(r.core.Ended(ev, ended.Reason).Events, ev)})
			case ended != nil:
				return cutBy(r.core.Ended(ev, ended.Reason))
			case !seen[ev]:
				seen[ev] = true
				queue = append(queue, &link{ev.PubKey, rank - 1, ev, at})
			}
		}
	}
	return fallback
}

// claimsRevocation reports whether ev is a deletion as [State.Remove] writes it, which says
// whom it removes. That is all that is left on a relay that drops the award.
func (s *State) claimsRevocation(ev *nostr.Event) bool {
	return ev.Kind == moot.KindDeletion && wire.Has(ev.Tags, "A", s.root) && wire.Has(ev.Tags, "k", strconv.Itoa(KindAward)) && wire.Has(ev.Tags, "p")
}

// deletedBy returns the awards to a key that a revocation names, if they are among the events.
func (s *State) deletedBy(revocation *nostr.Event, key string) []*nostr.Event {
	return s.input.ValidBy(revocation.PubKey, func(ev *nostr.Event) bool {
		return s.authority.isAward(ev) && wire.Has(ev.Tags, "p", key) && wire.Has(revocation.Tags, "e", ev.ID)
	})
}

// formerLeaders returns those who have rank 0 in any version of the definition that is among the events.
func (s *State) formerLeaders() (keys []string) {
	for _, ev := range s.input.Related(s.community.Event) {
		if c, err := ParseCommunity(ev); err == nil {
			keys = append(keys, c.leaders()...)
		}
	}
	return keys
}

func (r rules) Officials() map[string]bool {
	return input.Set(slices.Collect(maps.Keys(r.bestRanks()))...)
}

// findBestRanks returns the strongest rank that each key may ever have had. Where only
// a revocation is left of an award, that is the next below its author's.
func (s *State) findBestRanks() map[string]int {
	best, level := map[string]int{}, map[int][]string{0: slices.Concat(s.authority.leaders, s.formerLeaders())}
	for len(level) > 0 {
		rank := slices.Min(slices.Collect(maps.Keys(level)))
		for _, key := range level[rank] {
			if _, known := best[key]; known {
				continue
			}
			best[key] = rank
			for _, ev := range s.input.ValidBy(key, func(ev *nostr.Event) bool { return s.authority.isAward(ev) || s.claimsRevocation(ev) }) {
				given, isAward := s.authority.rankOf(ev)
				if !isAward {
					given = s.rankBelow(rank)
				}
				for _, tag := range ev.Tags {
					if to, ok := recipient(tag); ok && given > rank {
						level[given] = append(level[given], to)
					}
				}
			}
		}
		delete(level, rank)
	}
	return best
}

// rankBelow returns the strongest rank that one may award, or NoRank.
func (s *State) rankBelow(rank int) int {
	for _, level := range s.authority.levels {
		if level.rank > rank {
			return level.rank
		}
	}
	return NoRank
}

// isRevocation reports whether ev says whom it removes, and is by a key that could have admitted anyone.
func (s *State) isRevocation(ev *nostr.Event) bool {
	if !s.claimsRevocation(ev) {
		return false
	}
	rank, ranked := s.bestRanks()[ev.PubKey]
	return ranked && s.rankBelow(rank) != NoRank && !wire.Has(ev.Tags, "p", s.community.Author)
}

func (r rules) Cause(ev *nostr.Event, v core.Verdict) (core.Decision, bool) {
	if v.Reason == ReasonContentBanned || v.Reason == "" && ev.Sig == "" { // or it is not among the events
		d := core.Decision{Reason: ReasonContentBanned}
		for _, shown := range append(wire.Reposted(ev), ev) {
			d.Events = slices.Concat(d.Events, r.bansOfPost(shown), r.BansOf(shown.PubKey))
		}
		d.Events = core.Signed(d.Events)
		return d, true
	}
	if approvals := r.Approvals(ev); v.Reason == "" && approvals != nil {
		return core.Decision{Counts: true, Reason: community.ReasonApproved, Events: approvals}, true
	}
	return core.Decision{Reason: v.Reason}, v.Reason == ReasonNotApproved
}

func (r rules) Describe(ev *nostr.Event) (entries []community.Entry) {
	rank, isAward := r.authority.rankOf(ev)
	switch {
	case isAward || r.isRevocation(ev):
		e := community.Entry{Action: community.ActionRevocation}
		if isAward {
			e = community.Entry{Action: community.ActionAward, Role: r.nameOfRank(rank)}
		}
		for _, tag := range ev.Tags {
			if key, ok := recipient(tag); ok {
				e.Subject = key
				entries = append(entries, e)
			}
		}
	case ev.Kind == KindModeration && r.isTagged(ev):
		if m, err := parseModeration(ev); err == nil && m.bansMember() {
			return []community.Entry{{Action: community.ActionBan, Subject: m.target.author}}
		} else if err == nil && m.report == nil {
			return []community.Entry{{Action: community.ActionHiding, Subject: m.target.id}}
		}
	}
	return entries
}
