package communikey

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A writePolicy is a State plus the indexes that only [State.Admit] needs.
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

// Stores takes what counts, and what the community needs or permits besides.
func (r rules) Stores(ev *nostr.Event, v core.Verdict) moot.Reason {
	w, now := r.writePolicy(), r.input.Later()
	w.State = r.State // which may have grown from the state that it was made for
	a, isOwners := moot.AddressOf(ev), ev.PubKey == w.owner
	switch {
	case a.Kind == KindBranch && a == movedTo(w.address): // on a relay, a void version would replace the one that counts
		if breaches(ev) != nil {
			return moot.ReasonUnreadable
		}
		return ""
	case isOwners && ev.Kind == moot.KindDeletion && w.address.Kind == KindBranch && wire.DeletedBranch(ev) != w.address.String() &&
		(wire.Has(ev.Tags, "a", w.address.String()) || wire.Has(ev.Tags, "e", w.community.ID)):
		return moot.ReasonUnreadable // it does not delete the definition, but a relay would
	case v.Reason == "" && (v.Role != core.Response || w.rules.Threads || w.isNamedBy(ev)):
		return ""
	case w.named[a], w.targetingAddresses[a]: // refusing a withdrawal would leave the old version current
		return ""
	case isOwners && slices.Contains([]int{KindCommunity, kindProfile, moot.KindDeletion, hierarchy.KindAward}, ev.Kind):
		return ""
	case ev.Kind == moot.KindDeletion || ev.Kind == wire.KindVanish:
		return w.checkDeletion(ev)
	case ev.Kind == hierarchy.KindAward && w.checkAward(ev) == "":
		return ""
	}
	reason := cmp.Or(w.checkOther(ev, now), objection(ev, now))
	switch {
	case reason == "" && (v.Role != core.Moderation || isOwners || ev.Kind == hierarchy.KindAward):
		return ""
	case ev.Kind == hierarchy.KindAward:
		return w.checkAward(ev)
	case v.Role == core.Moderation:
		return v.Reason
	}
	return reason
}

// checkOther judges what is not shown. It need not name the community: a comment need
// not, and a targeting may arrive later.
func (w writePolicy) checkOther(ev *nostr.Event, now nostr.Timestamp) moot.Reason {
	switch {
	case w.banned[ev.PubKey]:
		return ReasonBanned
	case w.hidingsOf(ev).everywhere():
		return ReasonHidden
	case ev.PubKey == w.owner || w.isModeratorsWork(ev):
		return ""
	case ev.Kind == KindTargeting || isExclusive(ev.Kind) && !isTagged(ev, w.address):
		return moot.ReasonUnrelated
	}
	post, targetings := w.routesOf(ev)
	_, verdict := w.sectionsByTag(ev, post)
	for _, tt := range targetings {
		if _, reason := w.sectionsBy(tt, post, now); reason == "" {
			return ""
		}
	}
	switch {
	case verdict == "" || verdict == ReasonHidden:
	case ev.Kind == KindResponse:
		r, _ := ParseResponse(ev) // an unreadable one names no form
		return input.WantIf(w.named[r.Form] || w.offered[r.Form])
	case ev.Kind == kindZap:
		return w.checkZap(ev)
	case w.input.IsAdmittedProfile(ev) && w.isMember(ev.PubKey) == "":
		return ""
	}
	return verdict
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
		return w.isBudabits && either(dialectCommunity(ev.Tags), markedBranch(ev.Tags)) == w.address
	case kindReaction:
		return w.hasForm && wire.Has(ev.Tags, "k", strconv.Itoa(KindResponse))
	}
	return false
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

// manyOutsiders is a number of posts by non-members from which [Load] may have given
// up reading them, to ask for the members' alone.
const manyOutsiders = 500

// checkDeletion refuses only a key that cannot have anything here to delete. It uses no
// evidence that [Load] would lack, so that the verdict is the same after [Resolve].
func (w writePolicy) checkDeletion(ev *nostr.Event) moot.Reason {
	if _, err := moot.ParseDeletion(ev); err != nil && ev.Kind != wire.KindVanish {
		return moot.ReasonUnreadable
	}
	_, isKnown := w.ranks()[ev.PubKey]
	verdict, unseen := w.isMember(ev.PubKey), w.mayBeUnseen
	if verdict == "" || w.mayLackHistory() {
		unseen = nil
	}
	if isKnown || verdict == ReasonBanned || w.delegates[ev.PubKey] || core.AdmitsDeletion(ev, unseen) || w.input.HasSigned(ev.PubKey, w.isAlwaysFetched) {
		return ""
	}
	return cmp.Or(verdict, ReasonNotListed)
}

// mayBeUnseen reports whether events of a kind are admitted without naming the
// community, so that no load finds them.
func (w writePolicy) mayBeUnseen(kind int) bool {
	if w.rules.Threads && (kind == kindReaction || kind == KindBan) || w.input.IsAdmittedProfile(&nostr.Event{Kind: kind}) {
		return true
	}
	return kind == KindResponse && w.hasForm || w.byKind[kind] != nil && !isExclusive(kind)
}

// isAlwaysFetched reports whether ev is one that [Load] fetches whoever signed it.
func (s *State) isAlwaysFetched(ev *nostr.Event) bool {
	return targets(ev, s.address) || isTagged(ev, s.address)
}

// mayLackHistory reports whether a load could have left out a former member's posts.
func (w writePolicy) mayLackHistory() bool {
	added := w.input.AddedIf(w.isOutsiders)
	return w.rules.Newest > 0 || w.rules.Since > 0 || w.outsiders+len(added) >= manyOutsiders
}

func (s *State) isOutsiders(ev *nostr.Event) bool {
	return s.isAlwaysFetched(ev) && s.isMember(ev.PubKey) != ""
}

func (s *State) countOutsiders() int {
	ids := map[string]bool{}
	for _, ev := range s.input.Unverified() {
		if s.isOutsiders(ev) {
			ids[ev.ID] = true
		}
	}
	return len(ids)
}
