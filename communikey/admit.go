package communikey

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// Admit returns nil if a relay that serves only this community should store ev.
// Otherwise the error wraps a moot.Reason. It always verifies ev, and refuses what is
// expired or known to be deleted or replaced. It admits:
//
//   - anything by the community's own key;
//   - the lists, badges and forms that it names, and awards by those badges' issuers;
//   - moderators' bans and forms, and their verdicts on responses;
//   - content that a section accepts from its author, and targetings of such content;
//   - members' reports that name the community;
//   - responses to its forms, and zap receipts for its members or its feed;
//   - deletions by anyone who could have published one of those, now or earlier.
//
// With moot.AdmitProfiles it also admits members' profiles and relay lists, and with
// moot.Threads their reactions to the posts that are shown, and their reports of those.
//
// Content that is hidden, or by a banned key, or dated in the future, is refused.
//
// It judges by the events that were resolved, so call [State.With] after storing an event.
func (s *State) Admit(ev *nostr.Event) error {
	w, err := s.policyFor(ev)
	if err != nil {
		return err
	}
	return refuse(w.check(ev), ev)
}

// policyFor returns the policy to judge ev by, if ev is valid and current.
func (s *State) policyFor(ev *nostr.Event) (writePolicy, error) {
	if s.writePolicy == nil {
		return writePolicy{}, fmt.Errorf("%w: no community was resolved", ReasonNoSection)
	}
	if r := s.input.Check(ev); r != nil {
		return writePolicy{}, rejected(r)
	}
	w := s.writePolicy()
	w.State = s // which may have grown from the state that it was made for
	return w, nil
}

func rejected(r *moot.Rejection) error {
	if r.Err != nil {
		return fmt.Errorf("%w: %w", r.Reason, r.Err)
	}
	return refuse(r.Reason, r.Event)
}

func refuse(reason moot.Reason, ev *nostr.Event) error {
	if reason == "" {
		return nil
	}
	return fmt.Errorf("%w: kind %d by %s", reason, ev.Kind, wire.Quote(ev.PubKey))
}

// A writePolicy is a State plus the indexes that only [State.Admit] and [State.Judge] need.
type writePolicy struct {
	*State
	named              map[moot.Address]bool // its lists, badges and forms
	delegates          map[string]bool       // the authors of those
	offered            map[moot.Address]bool // moderators' forms
	hasForm            bool
	targetingAddresses map[moot.Address]bool
	inFeed             map[string]bool // the ids and addresses in the feed
	outsiders          int             // posts by non-members
	isBudabits         bool
}

func (s *State) newWritePolicy() writePolicy {
	forms := s.forms()
	w := writePolicy{
		State: s, named: input.Set(slices.Concat(s.community.lists(), s.community.namedBadges(), forms)...), hasForm: len(forms)+len(s.offers) > 0,
		offered:   map[moot.Address]bool{},
		delegates: map[string]bool{}, targetingAddresses: map[moot.Address]bool{}, inFeed: map[string]bool{},
		outsiders: s.countOutsiders(), isBudabits: s.community.followsBudabit(),
	}
	for _, ev := range s.offers {
		w.offered[moot.AddressOf(ev)] = true
	}
	for a := range w.named {
		w.delegates[a.PubKey] = true
	}
	for _, list := range s.targetingIndex {
		for _, tt := range list {
			w.targetingAddresses[tt.address()] = true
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
	if ev.Kind == moot.KindDeletion && ev.PubKey != w.community.Author {
		return w.checkDeletion(ev)
	}
	// What grants or takes away is admitted whatever its date.
	verdict := w.checkAuthority(ev)
	if verdict == "" {
		return ""
	}
	now := w.input.Later()
	if reason := w.checkContent(ev, now); reason == "" || verdict == moot.ReasonUnrelated && ev.Kind != hierarchy.KindAward {
		verdict = reason // a section may accept those kinds as it does any other
	}
	if verdict == "" && input.IsFuture(ev.CreatedAt, now) {
		return moot.ReasonFuture
	}
	return verdict
}

func (w writePolicy) checkAuthority(ev *nostr.Event) moot.Reason {
	switch a := moot.AddressOf(ev); {
	case w.named[a]:
		return ""
	case w.targetingAddresses[a]:
		return "" // refusing a withdrawal would leave the old version current
	case ev.PubKey == w.community.Author && slices.Contains([]int{KindCommunity, kindProfile, moot.KindDeletion, hierarchy.KindAward}, ev.Kind):
		return ""
	case ev.Kind == hierarchy.KindAward:
		return w.checkAward(ev)
	case ev.Kind == KindBan:
		return w.judgeBan(ev)
	}
	return moot.ReasonUnrelated
}

func (w writePolicy) checkContent(ev *nostr.Event, now nostr.Timestamp) moot.Reason {
	switch {
	case w.banned[ev.PubKey]:
		return ReasonBanned
	case w.hidingsOf(ev).everywhere():
		return ReasonHidden
	case ev.PubKey == w.community.Author || w.isModeratorsWork(ev):
		return ""
	case ev.Kind == KindTargeting:
		return w.checkTargeting(ev, now)
	}
	verdict := w.checkPost(ev, now)
	switch {
	case verdict == "" || verdict == ReasonHidden:
	case ev.Kind == KindResponse:
		r, _ := ParseResponse(ev) // an unreadable one names no form
		verdict = input.WantIf(w.named[r.Form] || w.offered[r.Form])
	case ev.Kind == kindZap:
		verdict = w.checkZap(ev)
	case w.needsNoSection(ev) && w.isMember(ev.PubKey) == "":
		verdict = ""
	}
	return verdict
}

// needsNoSection reports whether ev is one that any member may publish.
func (w writePolicy) needsNoSection(ev *nostr.Event) bool {
	isReport := w.isReport(ev) && w.judgeBan(ev) == moot.ReasonUnrelated
	if isReport && w.isNamedBy(ev) || w.input.IsAdmittedProfile(ev) {
		return true
	}
	return w.rules.Threads && (isReport || ev.Kind == kindReaction) && w.showsSubjectOf(ev)
}

// isModeratorsWork reports whether ev is a form, badge or verdict as Budabit's moderators write them.
func (w writePolicy) isModeratorsWork(ev *nostr.Event) bool {
	if !w.isModerator(ev.PubKey) {
		return false
	}
	switch ev.Kind {
	case KindForm:
		return w.judgeOffer(ev) == "" || w.offered[moot.AddressOf(ev)]
	case hierarchy.KindBadge:
		return w.isBudabits && dialectCommunity(ev.Tags) == w.community.Author
	case kindReaction:
		return w.hasForm && wire.Has(ev.Tags, "k", strconv.Itoa(KindResponse))
	}
	return false
}

// checkPost does not require ev to name the community: a comment need not, and
// a targeting may arrive later.
func (w writePolicy) checkPost(ev *nostr.Event, now nostr.Timestamp) moot.Reason {
	if isExclusive(ev.Kind) && !wire.Has(ev.Tags, "h", w.community.Author) {
		return moot.ReasonUnrelated
	}
	post, targetings := w.routesOf(ev)
	_, verdict := w.sectionsByTag(ev, post)
	for _, tt := range targetings {
		if _, reason := w.sectionsBy(tt, post, now); reason == "" {
			return ""
		}
	}
	return verdict
}

func (w writePolicy) checkTargeting(ev *nostr.Event, now nostr.Timestamp) moot.Reason {
	g, err := ParseTargeting(ev)
	switch {
	case err != nil:
		return moot.ReasonUnreadable
	case !targets(ev, w.community.Author):
		return moot.ReasonUnrelated
	case g.Publication.Kind == 0:
		return w.isMember(ev.PubKey) // it does not say what it shares
	}
	claimed := post{kind: g.Publication.Kind, author: cmp.Or(g.Publication.Author, ev.PubKey), alone: true}
	claimed.hidden = w.hidingsAt(claimed.author, []reference{g.reference()})
	_, verdict := w.sectionsBy(&trackedTargeting{Targeting: g}, claimed, now)
	return verdict
}

func (w writePolicy) checkAward(ev *nostr.Event) moot.Reason {
	award, err := hierarchy.ParseAward(ev)
	switch {
	case err != nil:
		return moot.ReasonUnreadable
	case !w.named[award.Badge] && (!w.isBudabits || !w.isModerator(ev.PubKey) || w.banned[ev.PubKey]):
		return moot.ReasonUnrelated
	case award.Badge.PubKey != ev.PubKey:
		return moot.ReasonUntrusted
	}
	return ""
}

// checkZap looks at the recipient and target, because a payment server signs the receipt.
func (w writePolicy) checkZap(ev *nostr.Event) moot.Reason {
	to := wire.Value(ev.Tags, "p")
	return input.WantIf(w.isMember(to) == "" || w.delegates[to] || w.isInFeed(wire.Value(ev.Tags, "e")) || w.inFeed[wire.Value(ev.Tags, "a")])
}

func (w writePolicy) isInFeed(id string) bool {
	return w.inFeed[id] || slices.ContainsFunc(w.input.AddedWith(""), func(ev *nostr.Event) bool { return ev.ID == id })
}
