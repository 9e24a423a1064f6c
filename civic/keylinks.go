package civic

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// KeyLinks says which Nostr key each old key has passed to.
type KeyLinks struct {
	Links     []KeyLink  // one for each old key, oldest first
	Conflicts []Conflict // in the order of their first rivals

	byOldKey map[string]int
	input    *input.Events
}

// A Conflict is an old key that is linked to more than one Nostr key. Authors choose
// their events' dates, so a thief of the old key can appear to be first. Let a
// person decide.
type Conflict struct {
	Link   KeyLink   // the earliest, which counts
	Rivals []KeyLink // the later ones to other keys, oldest first
}

// NewKey returns the Nostr key that an old key, in any spelling, has passed to.
func (k *KeyLinks) NewKey(oldKey string) (string, bool) {
	oldKey = normalizeOldKey(oldKey)
	i, ok := k.byOldKey[oldKey]
	if k.byOldKey == nil { // it was decoded, not resolved
		i = slices.IndexFunc(k.Links, func(link KeyLink) bool { return link.OldKey == oldKey })
		ok = i >= 0
	}
	if !ok {
		return "", false
	}
	return k.Links[i].Author, true
}

// OldKeys returns the old keys that have passed to a Nostr key, oldest link first.
func (k *KeyLinks) OldKeys(newKey string) []string {
	var keys []string
	for i := range k.Links {
		if link := &k.Links[i]; link.Author == newKey {
			keys = append(keys, link.OldKey)
		}
	}
	return keys
}

// Ignored returns the events that did not count, and why.
func (k *KeyLinks) Ignored() []moot.Rejection { return k.input.Ignored() }

// ResolveKeyLinks gives each old key to the author of its earliest valid link. It
// checks the old key's signature even with moot.AssumeVerified, which covers only
// the event's signature. The error is always nil.
//
// When a link is deleted, its old key passes to the next claimant with no
// [Conflict]. To merge an old key only once, keep your own record of merges.
func ResolveKeyLinks(events []*nostr.Event, opts ...moot.Option) (*KeyLinks, error) {
	return selectKeyLinks(input.New(events, opts), func(*nostr.Event) bool { return true }), nil
}

func selectKeyLinks(in *input.Events, wanted func(*nostr.Event) bool) *KeyLinks {
	selected := in.Select(func(ev *nostr.Event) moot.Reason { return input.WantIf(ev.Kind == KindKeyLink && wanted(ev)) })
	slices.SortFunc(selected, wire.OldestFirst)
	k := &KeyLinks{byOldKey: make(map[string]int, len(selected)), input: in}
	conflicts := map[string]int{}
	for ev, link := range input.Each(in, selected, strictParser((*KeyLink).table)) {
		switch first, linked := k.byOldKey[link.OldKey]; {
		case !linked:
			k.byOldKey[link.OldKey] = len(k.Links)
			k.Links = append(k.Links, link)
		case k.Links[first].Author == link.Author:
			in.Reject(ev, moot.ReasonDuplicate, nil)
		default:
			in.Reject(ev, ReasonConflict, nil)
			i, known := conflicts[link.OldKey]
			if !known {
				i = len(k.Conflicts)
				conflicts[link.OldKey] = i
				k.Conflicts = append(k.Conflicts, Conflict{Link: k.Links[first]})
			}
			k.Conflicts[i].Rivals = append(k.Conflicts[i].Rivals, link)
		}
	}
	return k
}
