package hierarchy

import (
	"errors"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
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

// CanBan returns nil if key may ban offender or their content, or else a
// moot.Reason with details. A malformed key is moot.ErrInvalid. Without badges
// it speaks of content only, since a [MemberBan] has no effect there.
func (s *State) CanBan(key, offender string) error {
	if err := model.Join(model.CheckKeys("key", key), model.CheckKeys("offender", offender)); err != nil {
		return err
	}
	if reason := s.roster.mayTakePart(key); reason != "" {
		return reason
	}
	if reason := s.roster.mayBan(key, offender); reason != "" {
		return fmt.Errorf("%w: rank %d cannot ban rank %d", reason, s.roster.rank(key), s.roster.ranks[offender].rank)
	}
	return nil
}

// Judge tells what would become of one more event, such as one that arrives
// live, without resolving again. For content it gives the item to show. For an
// award, approval, ban or report it tells whether it would hold, and does not
// apply it. A post that awaits approval is [ReasonNotApproved].
//
// It always verifies the event. The error is a moot.Reason, for errors.Is and errors.As.
func (s *State) Judge(ev *nostr.Event) (Item, error) {
	if r := s.input.Check(ev); r != nil {
		return Item{}, because(r.Reason, r.Err)
	}
	return s.judge(ev)
}

func (s *State) judge(ev *nostr.Event) (Item, error) {
	var reason moot.Reason
	isMeasure := true
	switch {
	case s.authority.isAward(ev):
		if _, err := ParseAward(ev); err != nil {
			return Item{}, because(moot.ReasonUnreadable, err)
		}
		reason = s.judgeAward(ev)
	case s.sort == SortPlain && isApproval(ev, s.root):
		if _, err := ParseApproval(ev); err != nil {
			return Item{}, because(moot.ReasonUnreadable, err)
		}
		reason = s.roster.mayTakePart(ev.PubKey)
	case !s.isTagged(ev) || ev.Kind == moot.KindDeletion:
		reason = moot.ReasonUnrelated
	case ev.Kind == KindModeration:
		m, err := parseMeasure(ev)
		if err != nil {
			return Item{}, because(moot.ReasonUnreadable, err)
		}
		reason = s.judgeMeasure(m)
	default:
		reason, isMeasure = s.judgeContent(ev, s.input.Later()), false
	}
	if reason != "" {
		return Item{}, reason
	}
	item := s.item(ev)
	item.IsMeasure = isMeasure
	return item, nil
}

// Admit is the write policy of a relay that serves this community alone. It
// returns nil for what [State.Judge] accepts, unless its author is banned, and
// for what the community depends on: its definition, its badges, and deletions
// by anyone who has had a rank or written to the community. Otherwise the error is a
// moot.Reason. Call [State.With] after storing an event.
//
// With moot.AdmitProfiles it admits members' profiles, and with moot.Threads their
// reactions to the feed.
//
// Without badges anyone may have posted since the state was resolved, so it admits
// anyone's deletion. It also admits a post that awaits approval.
func (s *State) Admit(ev *nostr.Event) error {
	if r := s.input.Check(ev); r != nil {
		return because(r.Reason, r.Err)
	}
	if ev.Kind == moot.KindDeletion {
		if _, ranked := s.roster.ranks[ev.PubKey]; ranked || s.roster.unranked || s.community.badgeOwners()[ev.PubKey] || s.input.HasSigned(ev.PubKey, s.concerns) {
			return nil
		}
		return ReasonNotMember
	}
	if s.defines(ev) {
		return nil
	}
	if s.roster.banned[ev.PubKey] {
		return ReasonBanned
	}
	if s.input.IsAdmittedProfile(ev) && s.roster.mayTakePart(ev.PubKey) == "" {
		return nil
	}
	// An ordinary like names only the post.
	if ev.Kind == nostr.KindReaction && s.input.Options().Threads && s.responseCounts(ev) && s.threads.HasTargetOf(ev) {
		return nil
	}
	if _, err := s.judge(ev); !errors.Is(err, ReasonNotApproved) {
		return err
	}
	return nil
}

// defines reports whether ev is a version of the definition or of a badge.
func (s *State) defines(ev *nostr.Event) bool {
	a := moot.AddressOf(ev).String()
	_, isBadge := s.authority.byBadge[a]
	return a != "" && (isBadge || a == s.root)
}

// concerns reports whether ev is one that [Load] fetches.
func (s *State) concerns(ev *nostr.Event) bool {
	return s.isTagged(ev) || s.authority.isAward(ev) || s.defines(ev)
}

func because(reason moot.Reason, detail error) error {
	if detail == nil {
		return reason
	}
	return fmt.Errorf("%w: %w", reason, detail)
}
