package communikey

import (
	"iter"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A trackedTargeting is a targeting, and whether it added anything to the feed.
type trackedTargeting struct {
	event *nostr.Event
	Targeting
	outcome moot.Reason
}

// address does not search the tags, as Address does.
func (tt *trackedTargeting) address() moot.Address {
	return moot.Address{Kind: KindTargeting, PubKey: tt.Author, Identifier: tt.Slug}
}

// A reference is one of the ways in which a targeting or ban names an event.
type reference struct {
	id      string
	address moot.Address
	// The author is part of it, so that nobody can claim another's "h".
	author, slug string
}

func (g Targeting) reference() reference {
	switch p := g.Publication; {
	case !p.Address.IsZero() && (hasAddress(p.Address.Kind) || p.ID == ""):
		return reference{address: p.Address}
	case p.ID != "":
		return reference{id: p.ID}
	}
	return reference{author: g.Author, slug: g.Slug}
}

func referencesTo(ev *nostr.Event) []reference {
	if a := moot.AddressOf(ev); !a.IsZero() {
		return []reference{{id: ev.ID}, {address: a}}
	}
	return []reference{{id: ev.ID}}
}

func hasAddress(kind int) bool { return nostr.IsReplaceableKind(kind) || nostr.IsAddressableKind(kind) }

// A targetingIndex maps a publication to the targetings that name it.
type targetingIndex map[reference][]*trackedTargeting

// forEvent yields the targetings that name ev.
func (all targetingIndex) forEvent(ev *nostr.Event) iter.Seq[*trackedTargeting] {
	return func(yield func(*trackedTargeting) bool) {
		if len(all) == 0 {
			return
		}
		yieldAll := func(r reference) (more bool) {
			for _, tt := range all[r] {
				if (r.slug == "" || tt.Publication.Kind == ev.Kind) && !yield(tt) {
					return false
				}
			}
			return true
		}
		if a := moot.AddressOf(ev); !yieldAll(reference{id: ev.ID}) || !a.IsZero() && !yieldAll(reference{address: a}) {
			return
		}
		var seen map[string]bool // a publication may repeat a tag any number of times
		for tag := range ev.Tags.FindAll("h") {
			r := reference{author: ev.PubKey, slug: tag[1]}
			if r.slug == "" || all[r] == nil || seen[r.slug] {
				continue
			}
			if seen == nil {
				seen = map[string]bool{}
			}
			if seen[r.slug] = true; !yieldAll(r) {
				return
			}
		}
	}
}

// has reports whether any targeting names ev. It stops at the first match, because
// it is called for every version and forgery of a publication.
func (all targetingIndex) has(ev *nostr.Event) bool {
	for range all.forEvent(ev) {
		return true
	}
	return false
}

func selectTargetings(in *input.Events, want func(*nostr.Event) moot.Reason) (targetingIndex, []*trackedTargeting) {
	byReference, list := targetingIndex{}, []*trackedTargeting(nil)
	for ev, g := range input.Each(in, in.Select(want), ParseTargeting) {
		tt := &trackedTargeting{ev, g, ReasonNoPublication}
		byReference[g.reference()] = append(byReference[g.reference()], tt)
		list = append(list, tt)
	}
	return byReference, list
}

func targets(ev *nostr.Event, a moot.Address) bool {
	if ev.Kind != KindTargeting || a.Kind == KindBranch {
		return ev.Kind == KindTargeting && targetsBranch(ev, a)
	}
	community := a.PubKey
	name, foreign := destinationTag(ev.Tags)
	return (name == "p" || !foreign[community]) && wire.Has(ev.Tags, name, community)
}
