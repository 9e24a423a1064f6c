package communikey

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// Admit returns nil if a relay that serves only this community should store ev.
// Otherwise the error wraps a moot.Reason. It verifies ev, unless the state was
// resolved with moot.AssumeVerified, and refuses what is expired or known to be
// deleted or replaced. It admits:
//
//   - anything by the community's own key;
//   - the lists, badges and forms that it names, and awards by those badges' issuers;
//   - content that a section accepts from its author, and targetings of such content;
//   - responses to its forms, and zap receipts for its members or its feed;
//   - deletions by anyone who could have published one of those.
//
// It judges by the events that were resolved, so resolve again after storing a
// definition, list, badge, award, targeting or deletion.
func (s *State) Admit(ev *nostr.Event) error {
	if s.writePolicy == nil {
		return fmt.Errorf("%w: no community was resolved", ReasonNoSection)
	}
	if r := s.input.Check(ev); r != nil {
		if r.Err != nil {
			return fmt.Errorf("%w: %w", r.Reason, r.Err)
		}
		return refuse(r.Reason, ev)
	}
	return refuse(s.writePolicy().check(ev), ev)
}

func refuse(reason moot.Reason, ev *nostr.Event) error {
	if reason == "" {
		return nil
	}
	return fmt.Errorf("%w: kind %d by %s", reason, ev.Kind, wire.Quote(ev.PubKey))
}

// A writePolicy is a State plus the indexes that only [State.Admit] needs.
type writePolicy struct {
	*State
	named              map[moot.Address]bool // its lists, badges and forms
	delegates          map[string]bool       // the authors of those
	hasForm            bool
	targetingAddresses map[moot.Address]bool
	inFeed             map[string]bool // the ids and addresses in the feed
}

func (s *State) newWritePolicy() writePolicy {
	forms := s.forms()
	w := writePolicy{
		State: s, named: input.Set(slices.Concat(s.community.lists(), s.community.namedBadges(), forms)...), hasForm: len(forms) > 0,
		delegates: map[string]bool{}, targetingAddresses: map[moot.Address]bool{}, inFeed: map[string]bool{},
	}
	for a := range w.named {
		w.delegates[a.PubKey] = true
	}
	for _, list := range s.targetingIndex {
		for _, tt := range list {
			w.targetingAddresses[tt.Address()] = true
		}
	}
	for _, item := range s.feed {
		w.inFeed[item.Event.ID] = true
		w.inFeed[moot.AddressOf(item.Event).String()] = true
	}
	delete(w.inFeed, "")
	return w
}

// forms returns the forms that the sections name, directly or through a list or badge.
func (s *State) forms() []moot.Address {
	var refs []Ref
	for _, section := range s.community.Sections {
		refs = append(refs, section.Form)
	}
	for address := range s.lists {
		list, _ := s.List(address)
		refs = append(refs, list.Form)
	}
	for address := range s.badges {
		badge, _ := s.Badge(address)
		refs = append(refs, badge.Form)
	}
	return slices.DeleteFunc(addresses(refs), moot.Address.IsZero)
}

func (w writePolicy) check(ev *nostr.Event) moot.Reason {
	if ev.PubKey == w.community.Author || w.named[moot.AddressOf(ev)] {
		return ""
	}
	var verdict moot.Reason
	switch ev.Kind {
	case moot.KindDeletion:
		return w.checkDeletion(ev)
	case KindTargeting:
		return w.checkTargeting(ev)
	case hierarchy.KindAward:
		verdict = w.checkAward(ev)
	case KindResponse:
		r, _ := ParseResponse(ev) // an unreadable one names no form
		verdict = input.WantIf(w.named[r.Form])
	case kindZap:
		verdict = w.checkZap(ev)
	default:
		return w.checkContent(ev)
	}
	if verdict != "" && w.checkContent(ev) == "" {
		return "" // a section may accept these kinds as it does any other
	}
	return verdict
}

// checkContent does not require ev to name the community: a comment never does, and
// a targeting may arrive later.
func (w writePolicy) checkContent(ev *nostr.Event) moot.Reason {
	if isExclusive(ev.Kind) && !wire.Has(ev.Tags, "h", w.community.Author) {
		return moot.ReasonUnrelated
	}
	targetings := slices.Collect(w.targetingIndex.forEvent(ev))
	alone := !w.sentElsewhere(ev, targetings)
	_, verdict := w.sectionsFor(ev, alone && namesOneCommunity(ev), ev.PubKey)
	for _, tt := range targetings {
		if _, reason := w.sectionsBy(&tt.Targeting, ev, alone); reason == "" {
			return ""
		}
	}
	return verdict
}

func (w writePolicy) checkTargeting(ev *nostr.Event) moot.Reason {
	if w.targetingAddresses[moot.AddressOf(ev)] {
		return "" // refusing a withdrawal would leave the old version current
	}
	g, err := ParseTargeting(ev)
	switch {
	case err != nil:
		return moot.ReasonUnreadable
	case !targets(ev, w.community.Author):
		return moot.ReasonUnrelated
	case g.Publication.Kind == 0:
		return w.isMember(ev.PubKey) // it does not say what it shares
	}
	claimed := &nostr.Event{Kind: g.Publication.Kind, PubKey: cmp.Or(g.Publication.Author, ev.PubKey)}
	_, verdict := w.sectionsBy(&g, claimed, true)
	return verdict
}

func (w writePolicy) checkAward(ev *nostr.Event) moot.Reason {
	award, err := hierarchy.ParseAward(ev)
	switch {
	case err != nil:
		return moot.ReasonUnreadable
	case !w.named[award.Badge]:
		return moot.ReasonUnrelated
	case award.Badge.PubKey != ev.PubKey:
		return moot.ReasonUntrusted
	}
	return ""
}

// checkZap looks at the recipient and target, because a payment server signs the receipt.
func (w writePolicy) checkZap(ev *nostr.Event) moot.Reason {
	to := wire.Value(ev.Tags, "p")
	return input.WantIf(w.isMember(to) == "" || w.delegates[to] || w.inFeed[wire.Value(ev.Tags, "e")] || w.inFeed[wire.Value(ev.Tags, "a")])
}

func (w writePolicy) checkDeletion(ev *nostr.Event) moot.Reason {
	deletion, err := moot.ParseDeletion(ev)
	if err != nil {
		return moot.ReasonUnreadable
	}
	verdict := w.isMember(ev.PubKey)
	applicant := w.hasForm && slices.Contains(deletion.Kinds, KindResponse)
	if verdict == "" || applicant || w.delegates[ev.PubKey] || w.deletesKnownEvent(deletion) {
		return ""
	}
	return verdict
}

// deletesKnownEvent lets a former member delete their own events.
func (w writePolicy) deletesKnownEvent(deletion moot.Deletion) bool {
	ids, addresses := input.Set(deletion.IDs...), input.Set(deletion.Addresses...)
	return slices.ContainsFunc(w.input.Unverified(), func(ev *nostr.Event) bool {
		return ev.PubKey == deletion.Author && (ids[ev.ID] || addresses[moot.AddressOf(ev)]) && (w.rules.Verified || moot.Verify(ev) == nil)
	})
}
