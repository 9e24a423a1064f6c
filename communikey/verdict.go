package communikey

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// rules are a State as package core sees it.
type rules struct{ *State }

// Verdict is the one judgement of an event, from which the feed and all else derive.
func (r rules) Verdict(ev *nostr.Event, now nostr.Timestamp) (v core.Verdict) {
	s := r.State
	switch reason := s.judgeModeration(ev, now); {
	case reason != moot.ReasonUnrelated:
		v.Role, v.Reason = core.Moderation, reason
	case ev.Kind == moot.KindDeletion || ev.Kind == KindTargeting:
		v.Reason = reason
	default:
		_, v.Reason = s.judgePost(ev, now)
		switch {
		case v.Reason == moot.ReasonUnrelated:
		case s.shows(ev.Kind):
			v.Role = core.Post
		default:
			v.Role, v.Reason = core.Other, community.ReasonNoPost
		}
	}
	isReport := ev.Kind == KindBan && wire.Has(ev.Tags, "e") && v.Reason != ""
	if v.IsResponse = isReport || ev.Kind == moot.KindComment || ev.Kind == kindReaction; v.IsResponse {
		v.AsResponse = s.judgeResponse(ev, now)
		// A ban that hides nothing is a report, which is how Budabit writes one of spam.
		if isReport && s.isNamedBy(ev) && (v.Role != core.Moderation || (v.AsResponse == "" || v.AsResponse == ReasonReviewed) && !s.isModerator(ev.PubKey)) {
			v.Role, v.Reason = core.Moderation, v.AsResponse
		}
	}
	return v
}

// judgeModeration answers moot.ReasonUnrelated for what is none of this community's lists, awards, targetings or bans.
func (s *State) judgeModeration(ev *nostr.Event, now nostr.Timestamp) moot.Reason {
	switch ev.Kind {
	case KindProfileList:
		return input.WantIf(s.groups[moot.AddressOf(ev)] != nil)
	case hierarchy.KindAward:
		if award, err := hierarchy.ParseAward(ev); err == nil && s.holders[award.Badge] != nil {
			if award.Badge.PubKey != ev.PubKey {
				return moot.ReasonUntrusted
			}
			return ""
		}
	case KindTargeting:
		return s.judgeTargeting(ev, now)
	case KindBan:
		return s.judgeBan(ev)
	case kindLabel:
		return s.judgeReview(ev)
	}
	return moot.ReasonUnrelated
}

func (s *State) judgeTargeting(ev *nostr.Event, now nostr.Timestamp) moot.Reason {
	g, err := ParseTargeting(ev)
	switch {
	case err != nil:
		return moot.ReasonUnreadable
	case !targets(ev, s.address):
		return moot.ReasonUnrelated
	case g.Publication.Kind == 0:
		return s.isMember(ev.PubKey) // it does not say what it shares
	}
	claimed := post{kind: g.Publication.Kind, author: cmp.Or(g.Publication.Author, ev.PubKey), alone: true}
	claimed.hidden = s.hidingsAt(claimed.author, []reference{g.reference()})
	_, verdict := s.sectionsBy(&trackedTargeting{Targeting: g}, claimed, now)
	return verdict
}

// judgeResponse judges a comment, reaction or report, whatever it is about.
func (s *State) judgeResponse(ev *nostr.Event, now nostr.Timestamp) moot.Reason {
	if s.address.Kind == KindBranch && slices.ContainsFunc(ev.Tags, marksBranch) && markedBranch(ev.Tags) != s.address {
		return moot.ReasonUnrelated
	}
	_, reason := s.sectionsByTag(ev, s.postOf(ev, !s.sentElsewhere(ev, nil)))
	if reason == ReasonNoSection && ev.Kind != moot.KindComment {
		reason = s.isMember(ev.PubKey)
	}
	if ev.Kind == KindBan { // which applies whatever its date
		if s.isModerator(ev.PubKey) && !s.banned[ev.PubKey] && reason != ReasonHidden {
			reason = ""
		}
		if reason == "" && len(s.reviews) > 0 && len(s.reviewsOf(ev)) > 0 {
			return ReasonReviewed
		}
		return reason
	}
	return cmp.Or(reason, objection(ev, now))
}

// objection returns what keeps an event from being shown, whoever wrote it.
func objection(ev *nostr.Event, now nostr.Timestamp) moot.Reason {
	switch {
	case wire.RepostsProtected(ev):
		return community.ReasonProtected
	case input.IsFuture(ev.CreatedAt, now):
		return moot.ReasonFuture
	case ev.Kind == kindReaction && !core.IsReaction(ev):
		return moot.ReasonUnreadable
	}
	return ""
}

func (s *State) isNamedBy(ev *nostr.Event) bool {
	return isTagged(ev, s.address) || addressedCommunity(ev.Tags) == s.address
}

func (r rules) BearsOnOthers(ev *nostr.Event) bool {
	_, isAwaited := r.roots[ev.ID]
	return r.targetingIndex.has(ev) || isAwaited || r.lacksRoot(ev) != ""
}

func (r rules) Outlives(id string) bool { return id == r.community.ID && r.address.Kind == KindBranch }

func (r rules) Feed() []*nostr.Event { return r.feedEvents() }

func (r rules) Members() []string { return slices.Collect(maps.Keys(r.ranks())) }

func (r rules) Banned() []string { return slices.Collect(maps.Keys(r.banned)) }

func (r rules) Over(c *core.State) core.Rules {
	next := *r.State
	next.input, next.core = c.Input, c
	return rules{&next}
}

func (r rules) Resolve(events []*nostr.Event, opts []moot.Option) (*core.State, error) {
	s, err := ResolveAddress(r.address, events, opts...)
	if err != nil {
		return nil, err
	}
	return s.core, nil
}
