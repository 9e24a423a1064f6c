package wire

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

// KindVanish is a key's request that its events be erased (NIP-62).
const KindVanish = 62

// IsDeletion reports whether ev deletes others: a NIP-09 request, or one to vanish from all relays.
func IsDeletion(ev *nostr.Event) bool { return ev.Kind == nostr.KindDeletion || IsVanish(ev) }

// IsVanish reports whether ev deletes all that its author had signed. A request
// to one relay says nothing of the copies on others.
func IsVanish(ev *nostr.Event) bool {
	return ev.Kind == KindVanish && Has(ev.Tags, "relay", "ALL_RELAYS")
}

// IsBranch tells a Communikey's definition from other apps' events of kind 32222.
func IsBranch(ev *nostr.Event) bool {
	return ev.Kind == KindBranch && IsHex(Value(ev.Tags, "d"), 64) && Has(ev.Tags, "content")
}

// DeletedBranch returns the address at which a request would delete such a definition, or "".
// Its spec demands this one form, since older requests name a community only to say where they belong.
func DeletedBranch(request *nostr.Event) string {
	isAddress := func(tag nostr.Tag) bool { return At(tag, 0) == "a" }
	if i := slices.IndexFunc(request.Tags, isAddress); i >= 0 && len(request.Tags[i]) == 2 && !slices.ContainsFunc(request.Tags[i+1:], isAddress) {
		return request.Tags[i][1]
	}
	return ""
}

// IsProtected reports whether only its author may publish ev (NIP-70).
func IsProtected(ev *nostr.Event) bool { return Has(ev.Tags, "-") }

// Reposted returns the events that a repost shows (NIP-18), and those that they repost in
// turn. They are only claims: one that is named but not embedded has just an id and an author.
func Reposted(ev *nostr.Event) (events []*nostr.Event) {
	const deepest = 4
	for range deepest {
		if ev.Kind != nostr.KindRepost && ev.Kind != nostr.KindGenericRepost {
			break
		}
		events = append(events, &nostr.Event{ID: Value(ev.Tags, "e"), PubKey: Value(ev.Tags, "p"), Kind: nostr.KindTextNote})
		var err error
		if ev, err = DecodeEvent([]byte(ev.Content)); err != nil {
			break
		}
		events = append(events, ev)
	}
	return events
}

// RepostsProtected reports whether ev holds a copy of an event that only its author may publish.
func RepostsProtected(ev *nostr.Event) bool { return slices.ContainsFunc(Reposted(ev), IsProtected) }
