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
//   - content that a section takes from its author, and targetings of such content;
//   - responses to its forms, and zap receipts for its members or its feed;
//   - deletions by anyone who could have published one of those.
//
// It judges by the events that were resolved, so resolve again after storing a
// definition, list, badge, award, targeting or deletion.
func (s *State) Admit(ev *nostr.Event) error {
	if s.door == nil {
		return fmt.Errorf("%w: no community was resolved", ReasonNoSection)
	}
	if r := s.input.Check(ev); r != nil {
		if r.Err != nil {
			return fmt.Errorf("%w: %w", r.Reason, r.Err)
		}
		return refuse(r.Reason, ev)
	}
	return refuse(s.door().judge(ev), ev)
}

func refuse(reason moot.Reason, ev *nostr.Event) error {
	if reason == "" {
		return nil
	}
	return fmt.Errorf("%w: kind %d by %s", reason, ev.Kind, wire.Quote(ev.PubKey))
}

// A door is a state, with what only [State.Admit] looks up.
type door struct {
	*State
	named      map[moot.Address]bool // its lists, badges and forms
	delegates  map[string]bool       // the authors of those
	hasForm    bool
	targetings map[moot.Address]bool
	shown      map[string]bool // the ids and addresses in the feed
}

func (s *State) newDoor() door {
	forms := s.forms()
	d := door{
		State: s, named: input.Set(slices.Concat(s.community.lists(), s.community.namedBadges(), forms)...), hasForm: len(forms) > 0,
		delegates: map[string]bool{}, targetings: map[moot.Address]bool{}, shown: map[string]bool{},
	}
	for a := range d.named {
		d.delegates[a.PubKey] = true
	}
	for _, list := range s.shares {
		for _, sh := range list {
			d.targetings[sh.Address()] = true
		}
	}
	for _, item := range s.feed {
		d.shown[item.Event.ID], d.shown[moot.AddressOf(item.Event).String()] = true, true
	}
	delete(d.shown, "")
	return d
}

// forms returns those that the sections name, themselves or by a list or badge.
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

func (d door) judge(ev *nostr.Event) moot.Reason {
	if ev.PubKey == d.community.Author || d.named[moot.AddressOf(ev)] {
		return ""
	}
	var verdict moot.Reason
	switch ev.Kind {
	case moot.KindDeletion:
		return d.deletion(ev)
	case KindTargeting:
		return d.targeting(ev)
	case hierarchy.KindAward:
		verdict = d.award(ev)
	case KindResponse:
		r, _ := ParseResponse(ev) // an unreadable one names no form
		verdict = input.WantIf(d.named[r.Form])
	case kindZap:
		verdict = d.zap(ev)
	default:
		return d.content(ev)
	}
	if verdict != "" && d.content(ev) == "" {
		return "" // a section may take these kinds as it does any other
	}
	return verdict
}

// content need not name the community: a comment never does, and a targeting may follow.
func (d door) content(ev *nostr.Event) moot.Reason {
	if isExclusive(ev.Kind) && !wire.Has(ev.Tags, "h", d.community.Author) {
		return moot.ReasonUnrelated
	}
	by := slices.Collect(d.shares.of(ev))
	alone := !d.sentElsewhere(ev, by)
	_, verdict := d.sectionsFor(ev, alone && namesOneCommunity(ev), ev.PubKey)
	if slices.ContainsFunc(by, func(sh *share) bool {
		_, reason := d.sectionsBy(&sh.Targeting, ev, alone)
		return reason == ""
	}) {
		return ""
	}
	return verdict
}

func (d door) targeting(ev *nostr.Event) moot.Reason {
	if d.targetings[moot.AddressOf(ev)] {
		return "" // refusing a withdrawal would leave the old version standing
	}
	g, err := ParseTargeting(ev)
	switch {
	case err != nil:
		return moot.ReasonUnreadable
	case !targets(ev, d.community.Author):
		return moot.ReasonUnrelated
	case g.Publication.Kind == 0:
		return d.isMember(ev.PubKey) // it does not say what it shares
	}
	claimed := &nostr.Event{Kind: g.Publication.Kind, PubKey: cmp.Or(g.Publication.Author, ev.PubKey)}
	_, verdict := d.sectionsBy(&g, claimed, true)
	return verdict
}

func (d door) award(ev *nostr.Event) moot.Reason {
	award, err := hierarchy.ParseAward(ev)
	switch {
	case err != nil:
		return moot.ReasonUnreadable
	case !d.named[award.Badge]:
		return moot.ReasonUnrelated
	case award.Badge.PubKey != ev.PubKey:
		return moot.ReasonUntrusted
	}
	return ""
}

// zap goes by whom or what a receipt is for, since a payment server signs it.
func (d door) zap(ev *nostr.Event) moot.Reason {
	to := wire.Value(ev.Tags, "p")
	return input.WantIf(d.isMember(to) == "" || d.delegates[to] || d.shown[wire.Value(ev.Tags, "e")] || d.shown[wire.Value(ev.Tags, "a")])
}

func (d door) deletion(ev *nostr.Event) moot.Reason {
	deletion, err := moot.ParseDeletion(ev)
	if err != nil {
		return moot.ReasonUnreadable
	}
	verdict := d.isMember(ev.PubKey)
	applicant := d.hasForm && slices.Contains(deletion.Kinds, KindResponse)
	if verdict == "" || applicant || d.delegates[ev.PubKey] || d.holdsWhatItNames(deletion) {
		return ""
	}
	return verdict
}

// holdsWhatItNames lets a former member take back what they published.
func (d door) holdsWhatItNames(deletion moot.Deletion) bool {
	ids, addresses := input.Set(deletion.IDs...), input.Set(deletion.Addresses...)
	return slices.ContainsFunc(d.input.Unverified(), func(ev *nostr.Event) bool {
		return ev.PubKey == deletion.Author && (ids[ev.ID] || addresses[moot.AddressOf(ev)]) && (d.rules.Verified || moot.Verify(ev) == nil)
	})
}
