package hierarchy

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// rules are a State as package core sees it.
type rules struct{ *State }

// Verdict is the one judgement of an event, from which the feed and all else derive.
func (r rules) Verdict(ev *nostr.Event, now nostr.Timestamp) core.Verdict {
	s := r.State
	unreadable := func(err error) core.Verdict {
		return core.Verdict{Role: core.Moderation, Reason: moot.ReasonUnreadable, Err: err}
	}
	v := core.Verdict{Reason: moot.ReasonUnrelated}
	switch {
	case s.authority.isAward(ev):
		if _, err := ParseAward(ev); err != nil {
			return unreadable(err)
		}
		return core.Verdict{Role: core.Moderation, Reason: s.judgeAward(ev)}
	case s.sort == SortPlain && isApproval(ev, s.root):
		if _, err := ParseApproval(ev); err != nil {
			return unreadable(err)
		}
		return core.Verdict{Role: core.Moderation, Reason: s.roster.mayTakePart(ev.PubKey)}
	case ev.Kind == KindModeration && (s.isTagged(ev) || isOrdinaryReport(ev)):
		m, err := parseModeration(ev)
		if err == nil {
			v.IsResponse, v.AsResponse = m.report != nil, s.judgeModeration(m)
		}
		if s.isTagged(ev) && err != nil {
			return unreadable(err)
		} else if s.isTagged(ev) {
			v.Role, v.Reason = core.Moderation, v.AsResponse
		}
		return v
	case ev.Kind == moot.KindDeletion || s.defines(ev):
		return v
	case s.isTagged(ev):
		v = s.judgeTagged(ev, now)
	}
	if v.IsResponse = ev.Kind == nostr.KindReaction || v.Reason != "" && s.isReply(ev); v.IsResponse {
		v.AsResponse = s.judgeResponse(ev, now)
	}
	return v
}

// judgeTagged is the verdict on what names the community and is no moderation. The feed has selected only such events.
func (s *State) judgeTagged(ev *nostr.Event, now nostr.Timestamp) core.Verdict {
	if !s.sort.shows(ev.Kind) {
		return core.Verdict{Role: core.Other, Reason: community.ReasonNoPost}
	}
	return core.Verdict{Role: core.Post, Reason: s.judgeContent(ev, now)}
}

func (s *State) judgeContent(ev *nostr.Event, now nostr.Timestamp) moot.Reason {
	if reason := s.roster.mayTakePart(ev.PubKey); reason != "" && !s.sort.letsAnyonePost(ev.Kind) {
		return reason
	}
	reason := s.objection(ev, now)
	if reason == "" && s.sort == SortPlain && !s.isApproved(ev) {
		return ReasonNotApproved
	}
	return reason
}

// judgeResponse judges a reaction or a reply, whatever it is about.
func (s *State) judgeResponse(ev *nostr.Event, now nostr.Timestamp) moot.Reason {
	switch reason := s.roster.mayTakePart(ev.PubKey); {
	case reason == "", s.sort != SortRanked && (ev.Kind == nostr.KindReaction || s.input.Options().OpenReplies):
		return s.objection(ev, now)
	case s.sort == SortPlain:
		return cmp.Or(s.objection(ev, now), ReasonNotApproved)
	default:
		return reason
	}
}

// objection returns what keeps an event from being shown, whoever wrote it.
func (s *State) objection(ev *nostr.Event, now nostr.Timestamp) moot.Reason {
	isBanned := func(ev *nostr.Event) bool {
		return s.bansOfPost(ev) != nil || s.roster.banned[ev.PubKey]
	}
	switch {
	case s.bansOfPost(ev) != nil, slices.ContainsFunc(wire.Reposted(ev), isBanned):
		return ReasonContentBanned
	case wire.RepostsProtected(ev):
		return community.ReasonProtected
	case input.IsFuture(ev.CreatedAt, now):
		return moot.ReasonFuture
	case ev.Kind == nostr.KindReaction && !core.IsReaction(ev):
		return moot.ReasonUnreadable
	}
	return ""
}

// isReply reports whether ev answers a post as the apps of plain communities do, and is meant for no other.
func (s *State) isReply(ev *nostr.Event) bool {
	if s.sort != SortPlain || ev.Kind != nostr.KindTextNote && ev.Kind != moot.KindComment {
		return false
	}
	parent, _ := core.Answers(ev)
	return !parent.IsZero() && (s.isTagged(ev) || wire.Prefixed(ev.Tags, "A", communityPrefix)+wire.Prefixed(ev.Tags, "a", communityPrefix) == "")
}

// isOrdinaryReport reports whether ev objects to an event as any app would write it (NIP-56).
func isOrdinaryReport(ev *nostr.Event) bool {
	return ev.Kind == KindModeration && namesEvent(ev) && !isBan(ev) && wire.Prefixed(ev.Tags, "A", communityPrefix) == ""
}

func (r rules) Stores(ev *nostr.Event, v core.Verdict) moot.Reason {
	s, threads := r.State, r.input.Options().Threads
	switch {
	case ev.Kind == moot.KindDeletion || ev.Kind == wire.KindVanish:
		_, ranked := s.roster.ranks[ev.PubKey]
		unseen := s.mayBeUnseen
		if s.roster.unranked {
			unseen = nil
		}
		if ranked || s.community.badgeOwners()[ev.PubKey] || s.input.HasSigned(ev.PubKey, s.concerns) || core.AdmitsDeletion(ev, unseen) {
			return ""
		}
		return ReasonNotMember
	case s.defines(ev):
		return ""
	case s.roster.banned[ev.PubKey] && (v.Reason != "" || s.input.Genuine(ev.ID) == nil): // an award that already counts may be sent again
		return ReasonBanned
	case s.input.IsAdmittedProfile(ev) && s.roster.mayTakePart(ev.PubKey) == "":
		return ""
	case v.Reason == ReasonNotApproved && s.isTagged(ev):
		return ""
	case v.Role == core.Other: // such as a vote in a poll, which an app may count
		if s.sort == SortPlain && core.ClassOf(ev.Kind) == core.ClassResponse && ev.Kind != KindApproval {
			return s.objection(ev, s.input.Later())
		}
		return cmp.Or(s.roster.mayTakePart(ev.PubKey), s.objection(ev, s.input.Later()))
	case v.Role == core.Response && !threads && !s.isTagged(ev):
		return moot.ReasonUnrelated
	}
	return v.Reason
}

// mayBeUnseen reports whether a former member's events of a kind may be on the relay, though no load finds them.
func (s *State) mayBeUnseen(kind int) bool {
	return s.input.Options().Threads && (kind == nostr.KindReaction || kind == KindModeration) || s.input.IsAdmittedProfile(&nostr.Event{Kind: kind})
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

func (r rules) BearsOnOthers(ev *nostr.Event) bool {
	return ev.Kind == KindApproval || r.moderated[ev.ID]
}

func (r rules) Outlives(id string) bool { return r.replaced[id] }

func (r rules) Feed() []*nostr.Event { return r.feed }

func (r rules) Members() (keys []string) {
	for _, m := range r.State.Members() {
		keys = append(keys, m.PubKey)
	}
	return keys
}

func (r rules) Over(c *core.State) core.Rules {
	next := *r.State
	next.input, next.core = c.Input, c
	return rules{&next}
}

func (r rules) Resolve(events []*nostr.Event, opts []moot.Option) (*core.State, error) {
	s, err := Resolve(r.community.Address(), events, opts...)
	if err != nil {
		return nil, err
	}
	return s.core, nil
}
