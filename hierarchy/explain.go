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
	return err == nil && m.report == nil && cmp.Or(m.target.id, m.target.author) == idOrKey
}

func (r rules) BansOf(idOrKey string) []*nostr.Event { return slices.Clone(r.bans[idOrKey]) }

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
		if at.key != r.community.Author && slices.Contains(r.formerLeaders(), at.key) {
			return cutBy(core.Decision{Reason: community.ReasonRevoked, Events: []*nostr.Event{r.community.Event}})
		}
		for _, ev := range core.Signed(naming[at.key]) {
			rank, isAward := r.authority.rankOf(ev)
			switch ended := r.input.Against(ev); {
			case isAward && rank > at.rank:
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

// isRevocation reports whether ev is a deletion as [State.Remove] writes it, which says
// whom it removes. That is all that is left on a relay that drops the award.
func (s *State) isRevocation(ev *nostr.Event) bool {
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
	keys := input.Set(slices.Concat(r.authority.leaders, r.formerLeaders())...)
	for queue := slices.Collect(maps.Keys(keys)); len(queue) > 0; queue = queue[1:] {
		for _, ev := range r.input.ValidBy(queue[0], func(ev *nostr.Event) bool { return r.authority.isAward(ev) || r.isRevocation(ev) }) {
			for _, tag := range ev.Tags {
				if key, ok := recipient(tag); ok && !keys[key] {
					keys[key], queue = true, append(queue, key)
				}
			}
		}
	}
	return keys
}

func (r rules) Cause(ev *nostr.Event, v core.Verdict) (core.Decision, bool) {
	if v.Reason == ReasonContentBanned || v.Reason == "" && ev.Sig == "" { // or it is not among the events
		d := core.Decision{Reason: ReasonContentBanned}
		for _, shown := range append(core.Reposted(ev), ev) {
			d.Events = slices.Concat(d.Events, r.removed[target{shown.ID, shown.PubKey}], r.BansOf(shown.PubKey))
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
