package dm

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

// withoutHidden drops a rumor if the reader has discarded any copy of it, or if its
// seal has expired.
func (o *opener) withoutHidden(rumors []*nostr.Event) []*nostr.Event {
	discarded, hidden := o.discarded(), map[string]bool{}
	isDiscarded := func(ev *nostr.Event) bool { return ev != nil && discarded[ev.ID] }
	for id, c := range o.copies {
		hidden[id] = isDiscarded(c.legacy) || slices.ContainsFunc(c.wraps, isDiscarded)
	}
	return slices.DeleteFunc(rumors, func(rumor *nostr.Event) bool {
		switch {
		case hidden[rumor.ID] || isDiscarded(o.outerEvents[rumor]):
			o.reject(rumor, moot.ReasonDeleted, nil)
		case o.expired[rumor.ID]:
			o.reject(rumor, moot.ReasonExpired, nil)
		default:
			return false
		}
		return true
	})
}

// discarded returns the ids that the reader has deleted. NIP-59 lets a recipient
// delete a wrap, because nobody keeps the key that signed it.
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
	kept, _ := moot.Current([]*nostr.Event{seal}, moot.AssumeVerified(), moot.At(o.input.Now()))
	return len(kept) == 0
}
