package hierarchy

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// CanAward returns nil if key may award the rank, or else a moot.Reason with
// details. It refuses a banned member, although by default [Resolve] counts their award.
// A malformed key is moot.ErrInvalid.
func (s *State) CanAward(key string, rank int) error {
	if err := model.CheckKeys("key", key); err != nil {
		return err
	}
	if reason := s.roster.mayTakePart(key); reason != "" {
		return reason
	}
	if s.community.BadgeAddress(rank).IsZero() {
		return fmt.Errorf("%w: no badge grants rank %d", ReasonNoSuchRank, rank)
	}
	if reason := s.roster.ranks.mayAward(key, rank); reason != "" {
		return fmt.Errorf("%w: rank %d cannot award rank %d", reason, s.roster.rank(key), rank)
	}
	return nil
}

// Remove revokes the key's own awards to a member. Others who share such an award first
// get a new one, on the same terms. Remaining has the awards that keep the member in.
//
// The member's own awards and bans stop counting, so their recruits leave, and what they
// have banned comes back. [State.Preview] shows that, and [State.Retire] prevents it.
func (s *State) Remove(key, member string) (Change, error) {
	if err := s.checkMember(key, member); err != nil {
		return Change{}, err
	}
	if s.roster.ranks[member].award == nil {
		return Change{}, errRankZero
	}
	return s.lower(key, member, NoRank, s.revoke(key, member, NoRank))
}

// Retire is [State.Remove] for a member who leaves in good standing. The key signs their
// awards, bans and approvals again, on the same terms, as far as its own rank allows. The
// founder can retire a moderator too. Neither key may be banned.
// The member's posts go, as any former member's do.
func (s *State) Retire(key, member string) (Change, error) {
	if err := s.checkMember(key, member); err != nil {
		return Change{}, err
	}
	if reason := cmp.Or(s.roster.mayTakePart(key), s.roster.mayTakePart(member)); reason != "" {
		return Change{}, reason
	}
	removal, err := s.resign(key, member)
	if err != nil {
		return Change{}, err
	}
	return s.lower(key, member, NoRank, s.keepWork(key, member, append(s.revoke(key, member, NoRank), removal...)))
}

// SetRank gives a member a rank, whether stronger or weaker. To demote, it revokes the key's
// own stronger awards, and signs again what the member could no longer have signed, as
// [State.Retire] does. Remaining has the awards that keep the member stronger, or the bans
// that keep them out. Only the founder can give or take rank 0, which edits the definition.
func (s *State) SetRank(key, member string, rank int) (Change, error) {
	if err := model.Join(model.CheckKeys("key", key), model.CheckKeys("member", member)); err != nil {
		return Change{}, err
	}
	if rank == 0 {
		return s.appoint(key, member)
	}
	if err := s.CanAward(key, rank); err != nil {
		return Change{}, err
	}
	removal, err := s.resign(key, member)
	if err != nil {
		return Change{}, err
	}
	award := s.community.Award(rank, member)
	if held := s.awardsAbove(member, rank); held != nil && removal == nil && !slices.ContainsFunc(held, func(ev *nostr.Event) bool { return !wire.Has(ev.Tags, "expiration") }) {
		award.Extra = nostr.Tags{wire.First(held[0].Tags, "expiration")} // a day pass stays one
	}
	// The new award comes first, so that the member is never out.
	models := slices.Concat([]moot.Model{award}, s.revoke(key, member, rank), removal)
	return s.lower(key, member, rank, s.keepWork(key, member, models))
}

var errRankZero = fmt.Errorf("%w: the definition, and no award, gives rank 0; the founder can edit it, or call Retire", ReasonRankTooLow)

func (s *State) checkMember(key, member string) error {
	if err := model.Join(model.CheckKeys("key", key), model.CheckKeys("member", member)); err != nil {
		return err
	}
	if _, ok := s.roster.ranks[member]; !ok {
		return ReasonNotMember
	}
	return nil
}

func (s *State) appoint(key, member string) (Change, error) {
	if key != s.community.Author {
		return Change{}, errRankZero
	}
	if s.roster.rank(member) == 0 {
		return s.change(key), nil
	}
	c := s.Community()
	c.Moderators = append(c.Moderators, member)
	return s.change(key, c), c.Validate()
}

// resign returns the edit that takes a member off the definition, if they are a moderator.
func (s *State) resign(key, member string) ([]moot.Model, error) {
	if s.roster.rank(member) != 0 {
		return nil, nil
	}
	if key != s.community.Author || member == key {
		return nil, errRankZero
	}
	c := s.Community()
	if c.Moderators = slices.DeleteFunc(c.Moderators, func(m string) bool { return m == member }); len(c.Moderators) == 0 && s.sort == SortRanked {
		c.Moderators = []string{key} // the spec demands one
	}
	return []moot.Model{c}, nil
}

// awardsAbove returns the current awards to a member of ranks stronger than one, or with NoRank all.
func (s *State) awardsAbove(member string, rank int) (awards []*nostr.Event) {
	for _, level := range s.authority.levels {
		for _, ev := range level.awards {
			if (rank == NoRank || level.rank < rank) && wire.Has(ev.Tags, "p", member) {
				awards = append(awards, ev)
			}
		}
	}
	return core.Signed(awards)
}

// revoke deletes the key's own awards among those of awardsAbove, after it has given new ones to those who share them.
func (s *State) revoke(key, member string, rank int) (models []moot.Model) {
	own := slices.DeleteFunc(s.awardsAbove(member, rank), func(ev *nostr.Event) bool { return ev.PubKey != key })
	for _, ev := range own {
		models = append(models, awardAgain(ev, member)...)
	}
	return append(models, core.Deletions(own, nostr.Tag{"A", s.root}, nostr.Tag{"p", member})...)
}

// awardAgain returns an award on the same terms for each of ev's recipients but some.
func awardAgain(ev *nostr.Event, but ...string) (awards []moot.Model) {
	award, _ := ParseAward(ev) // one that cannot be read has no recipients
	seen := input.Set(but...)
	for _, key := range award.Recipients {
		if !seen[key] {
			seen[key] = true
			awards = append(awards, Award{Meta: core.Again(award.Meta), Badge: award.Badge, Recipients: []string{key}})
		}
	}
	return awards
}

// keepWork puts before the models a copy of each of the member's events that they would stop from
// counting. The awards come first, since whether a ban holds depends on its offender's rank.
func (s *State) keepWork(key, member string, models []moot.Model) []moot.Model {
	if s.roster.banned[member] { // whose awards may be their own new keys
		return models
	}
	awards := s.copies(key, member, true, models)
	return slices.Concat(awards, s.copies(key, member, false, slices.Concat(awards, models)), models)
}

func (s *State) copies(key, member string, awards bool, models []moot.Model) (all []moot.Model) {
	before, after, now := rules{s}, rules{s.after(key, models)}, s.input.Later()
	for _, ev := range slices.Backward(s.input.ValidBy(member, func(ev *nostr.Event) bool {
		v := before.Verdict(ev, now)
		return (ev.Kind == KindAward) == awards && v.Role == core.Moderation && v.Reason == "" && !v.IsResponse && after.Verdict(ev, now).Reason != ""
	})) {
		copied := *ev
		if copied.PubKey = key; s.input.Against(ev) != nil || before.Verdict(&copied, now).Reason != "" {
			continue
		}
		note := ev.Content
		if s.bans[ev.ID] != nil { // it is hidden
			note = ""
		}
		if ev.Kind == KindAward {
			all = append(all, awardAgain(ev, member, key)...)
		} else if a, err := ParseApproval(ev); err == nil {
			a.Meta, a.Communities = core.Again(a.Meta), []moot.Address{s.community.Address()}
			all = append(all, a.withoutProtected())
		} else if b, err := ParseContentBan(ev); err == nil {
			b.Meta, b.Community, b.Reason = core.Again(b.Meta), s.community.Address(), note
			all = append(all, b)
		} else if b, err := ParseMemberBan(ev); err == nil {
			b.Meta, b.Community, b.Reason = core.Again(b.Meta), s.community.Address(), note
			all = append(all, b)
		}
	}
	return all
}

// lower returns the change that is to leave a member at a rank, or with NoRank out.
func (s *State) lower(key, member string, rank int, models []moot.Model) (Change, error) {
	c, after := s.change(key, models...), s.after(key, models)
	c.Remaining = slices.DeleteFunc(after.awardsAbove(member, rank), func(ev *nostr.Event) bool { return after.judgeAward(ev) != "" })
	if rank != NoRank {
		c.Remaining = append(c.Remaining, after.bans[member]...)
	}
	if c.Remaining = core.Signed(c.Remaining); models == nil {
		return Change{Remaining: c.Remaining}, ReasonNothingToUndo
	}
	return c, nil
}
