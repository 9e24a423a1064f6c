package dm

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

// withoutHidden drops each rumor of which the reader has discarded any copy, or
// whose seal has expired.
func (o *opener) withoutHidden(rumors []*nostr.Event) []*nostr.Event {
	discarded, gone := o.discarded(), map[string]bool{}
	isDiscarded := func(ev *nostr.Event) bool { return ev != nil && discarded[ev.ID] }
	for id, c := range o.copies {
		gone[id] = isDiscarded(c.legacy) || slices.ContainsFunc(c.wraps, isDiscarded)
	}
	return slices.DeleteFunc(rumors, func(rumor *nostr.Event) bool {
		switch {
		case gone[rumor.ID] || isDiscarded(o.carriers[rumor]):
			o.reject(rumor, moot.ReasonDeleted, nil)
		case o.lapsed[rumor.ID]:
			o.reject(rumor, moot.ReasonExpired, nil)
		default:
			return false
		}
		return true
	})
}

// discarded returns the ids that the reader has deleted: NIP-59 lets a wrap's
// recipient do that, since its author's key is gone.
func (o *opener) discarded() map[string]bool {
	requests, _ := moot.Current(slices.DeleteFunc(slices.Clone(o.input.Unverified()), func(ev *nostr.Event) bool {
		return ev.Kind != moot.KindDeletion || ev.PubKey != o.reader
	}), o.opts...)
	ids := map[string]bool{}
	for _, request := range requests {
		for tag := range request.Tags.FindAll("e") {
			ids[tag[1]] = true
		}
	}
	return ids
}

func (o *opener) hasExpired(seal *nostr.Event) bool {
	if len(seal.Tags) == 0 {
		return false
	}
	kept, _ := moot.Current([]*nostr.Event{seal}, moot.AssumeVerified(), moot.At(o.input.Now()))
	return len(kept) == 0
}
