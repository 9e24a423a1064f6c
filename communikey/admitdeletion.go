package communikey

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// manyOutsiders is a number of posts by non-members from which [Load] may have given
// up reading them, to ask for the members' alone.
const manyOutsiders = 500

// checkDeletion refuses only a key that cannot have anything here to delete. It uses no
// evidence that [Load] would lack, so that the verdict is the same after [Resolve].
func (w writePolicy) checkDeletion(ev *nostr.Event) moot.Reason {
	deletion, err := moot.ParseDeletion(ev)
	if err != nil {
		return moot.ReasonUnreadable
	}
	kinds := deletion.Kinds
	for _, a := range deletion.Addresses {
		kinds = append(kinds, a.Kind)
	}
	verdict := w.isMember(ev.PubKey)
	if verdict == "" || verdict == ReasonBanned || w.delegates[ev.PubKey] || w.mayLackHistory() ||
		slices.ContainsFunc(kinds, w.mayBeUnseen) || w.input.HasSigned(ev.PubKey, w.isAlwaysFetched) {
		return ""
	}
	return verdict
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
	return targets(ev, s.community.Author) || wire.Has(ev.Tags, "h", s.community.Author)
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
