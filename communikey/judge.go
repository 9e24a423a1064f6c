package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/resolve/input"
)

// Judge tells what would become of one more event, such as one that arrives live,
// without resolving again. For content it gives the item to show, in the feed or in a
// thread. For a list, award, targeting, ban or report it sets [Item.IsMeasure], tells
// whether that would count, and does not apply it. A publication whose targeting is
// not among the events is moot.ReasonUnrelated.
//
// It always verifies the event. The error is a moot.Reason, for errors.Is and errors.As.
func (s *State) Judge(ev *nostr.Event) (Item, error) {
	w, err := s.policyFor(ev)
	if err != nil {
		return Item{}, err
	}
	now := s.input.Later()
	item, reason := Item{Event: ev, IsMeasure: true}, w.judgeMeasure(ev, now)
	if reason == moot.ReasonUnrelated && ev.Kind != KindTargeting && ev.Kind != moot.KindDeletion {
		item, reason = s.judgeContent(ev, now)
	}
	if reason != "" {
		return Item{}, refuse(reason, ev)
	}
	return item, nil
}

// judgeMeasure answers moot.ReasonUnrelated for what is none of this community's measures.
func (w writePolicy) judgeMeasure(ev *nostr.Event, now nostr.Timestamp) moot.Reason {
	switch ev.Kind {
	case KindProfileList:
		return input.WantIf(w.named[moot.AddressOf(ev)])
	case hierarchy.KindAward:
		if award, err := hierarchy.ParseAward(ev); err == nil && w.holders[award.Badge] != nil {
			return w.checkAward(ev)
		}
	case KindTargeting:
		return w.checkTargeting(ev, now)
	case KindBan:
		reason := w.judgeBan(ev)
		if reason == moot.ReasonUnrelated && w.isReport(ev) && (w.isNamedBy(ev) || w.showsSubjectOf(ev)) {
			return w.judgeResponse(ev)
		}
		return reason
	}
	return moot.ReasonUnrelated
}

func (s *State) judgeContent(ev *nostr.Event, now nostr.Timestamp) (Item, moot.Reason) {
	item, reason := s.judgePost(ev, now)
	if ev.Kind != moot.KindComment && ev.Kind != kindReaction || !isLeftOutOfFeed(reason) || !s.showsSubjectOf(ev) {
		return item, reason
	}
	if reason = s.judgeResponse(ev); reason == "" && input.IsFuture(ev.CreatedAt, now) {
		reason = moot.ReasonFuture
	}
	return Item{Event: ev}, reason
}
