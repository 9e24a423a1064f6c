package blobbi

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/pile"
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

	pile *pile.Pile
}

// Ignored returns the events that did not count, and why.
func (h *History) Ignored() []moot.Rejection { return h.pile.Ignored() }

// ResolveHistory gathers the events about a pet. Only its owner's records, log
// entries and breedings count, and none of them replaces another.
func ResolveHistory(pet moot.Address, events []*nostr.Event, opts ...moot.Option) (*History, error) {
	if err := checkPet(pet); err != nil {
		return nil, err
	}
	about, others := split(events, aboutPet(pet))
	p := pile.New(others, opts)
	byKind := map[int][]*nostr.Event{}
	for _, ev := range everyVersion(p, about) {
		byKind[ev.Kind] = append(byKind[ev.Kind], ev)
	}
	h := &History{
		Records:      pile.Parse(p, byKind[KindRecord], ParseRecord),
		Log:          pile.Parse(p, byKind[KindLogEntry], ParseLogEntry),
		Interactions: takeInteractions(p, byKind[KindInteraction], pet),
		pile:         p,
	}
	for ev, b := range pile.Each(p, byKind[KindBreeding], ParseBreeding) {
		if b.involves(pet) {
			h.Breedings = append(h.Breedings, b)
		} else {
			p.Reject(ev, moot.ReasonUnrelated, nil)
		}
	}
	return h, nil
}

// aboutPet makes the test of whether an unchecked event claims a place in the history.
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

// split sets the wanted events, and the deletions that name them, apart from the others.
func split(events []*nostr.Event, want func(*nostr.Event) bool) (wanted, others []*nostr.Event) {
	var deletions []*nostr.Event
	for _, ev := range events {
		switch {
		case ev == nil:
		case want(ev):
			wanted = append(wanted, ev)
		case ev.Kind == moot.KindDeletion:
			deletions = append(deletions, ev)
		default:
			others = append(others, ev)
		}
	}
	if len(deletions) == 0 {
		return wanted, others
	}
	targets := make(map[target]bool, len(wanted))
	for _, ev := range wanted {
		if targets[target{ev.PubKey, "e", ev.ID}] = true; ev.Kind != KindInteraction {
			targets[target{ev.PubKey, "a", moot.AddressOf(ev).String()}] = true
		}
	}
	for _, ev := range deletions {
		if slices.ContainsFunc(ev.Tags, func(tag nostr.Tag) bool { return targets[targetOf(ev, tag)] }) {
			wanted = append(wanted, ev)
		} else {
			others = append(others, ev)
		}
	}
	return wanted, others
}

// A target is what one tag of a deletion names, among its author's events.
type target struct{ author, tag, value string }

func targetOf(deletion *nostr.Event, tag nostr.Tag) target {
	return target{deletion.PubKey, wire.At(tag, 0), wire.At(tag, 1)}
}

// everyVersion is moot.Current without the rule that the newest version replaces
// the others. It returns what stands, oldest first, and rejects the rest in p.
func everyVersion(p *pile.Pile, events []*nostr.Event) []*nostr.Event {
	checked := []moot.Option{moot.At(p.Now()), moot.AssumeVerified()}
	opts := checked
	if !p.Verified() {
		opts = checked[:1]
	}
	kept, dropped := moot.Current(events, opts...)

	deletedAt := map[target]nostr.Timestamp{}
	for _, ev := range kept {
		if ev.Kind == moot.KindDeletion {
			for _, tag := range ev.Tags {
				named := targetOf(ev, tag)
				deletedAt[named] = max(deletedAt[named], ev.CreatedAt)
			}
		}
	}
	// Current stops at "superseded", before it asks about deletion and expiry.
	judge := func(ev *nostr.Event) moot.Reason {
		_, byID := deletedAt[target{ev.PubKey, "e", ev.ID}]
		until, byAddress := deletedAt[target{ev.PubKey, "a", moot.AddressOf(ev).String()}]
		if byID || byAddress && ev.CreatedAt <= until {
			return moot.ReasonDeleted
		}
		if _, expired := moot.Current([]*nostr.Event{ev}, checked...); len(expired) > 0 {
			return expired[0].Reason
		}
		return pile.Wanted
	}
	for _, r := range dropped {
		if r.Reason == moot.ReasonSuperseded {
			r.Reason = judge(r.Event)
		}
		if r.Reason == pile.Wanted {
			kept = append(kept, r.Event)
		} else {
			p.Reject(r.Event, r.Reason, r.Err)
		}
	}
	slices.SortFunc(kept, wire.OldestFirst)
	return kept
}
