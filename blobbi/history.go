package blobbi

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A History is what is known of a pet's past, each list oldest first. It is
// always partial, since relays keep only an owner's newest event of the first
// three kinds. Stats cannot be rebuilt from it.
type History struct {
	Records      []Record
	Log          []LogEntry
	Breedings    []Breeding    // as a parent or the offspring
	Interactions []Interaction // by anyone

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (h *History) Ignored() []moot.Rejection { return h.input.Ignored() }

// ResolveHistory gathers the events about a pet. Only its owner's records, log
// entries and breedings count, and none of them replaces another. An event dated in
// the future waits until its time.
func ResolveHistory(pet moot.Address, events []*nostr.Event, opts ...moot.Option) (*History, error) {
	if err := checkPet(pet); err != nil {
		return nil, err
	}
	in, about := input.New(events, opts), aboutPet(pet)
	selected := in.SelectEveryVersion(func(ev *nostr.Event) moot.Reason { return input.WantIf(about(ev)) })
	selected = in.Due(selected)
	slices.SortFunc(selected, wire.OldestFirst)
	byKind := map[int][]*nostr.Event{}
	for _, ev := range selected {
		byKind[ev.Kind] = append(byKind[ev.Kind], ev)
	}
	h := &History{
		Records:      input.Parse(in, byKind[KindRecord], ParseRecord),
		Log:          input.Parse(in, byKind[KindLogEntry], ParseLogEntry),
		Interactions: selectInteractions(in, byKind[KindInteraction], pet),
		input:        in,
	}
	for ev, b := range input.Each(in, byKind[KindBreeding], ParseBreeding) {
		if b.involves(pet) {
			h.Breedings = append(h.Breedings, b)
		} else {
			in.Reject(ev, moot.ReasonUnrelated, nil)
		}
	}
	return h, nil
}

// aboutPet returns a test of whether an unverified event belongs in the pet's history.
func aboutPet(pet moot.Address) func(*nostr.Event) bool {
	coordinate := pet.String()
	return func(ev *nostr.Event) bool {
		names := func(tag string) bool { return ev.PubKey == pet.PubKey && wire.Value(ev.Tags, tag) == pet.Identifier }
		switch ev.Kind {
		case KindRecord, KindLogEntry:
			return names("blobbi_id")
		case KindBreeding:
			return names("parent_a") || names("parent_b") || names("offspring_id")
		case KindInteraction:
			return wire.Has(ev.Tags, "a", coordinate)
		}
		return false
	}
}
