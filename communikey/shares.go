package communikey

import (
	"iter"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// A share is a targeting, and what became of it.
type share struct {
	event *nostr.Event
	Targeting
	outcome moot.Reason
}

// A reference is one of the ways in which a targeting names its publication.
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

func hasAddress(kind int) bool { return nostr.IsReplaceableKind(kind) || nostr.IsAddressableKind(kind) }

// shares are targetings by what they name.
type shares map[reference][]*share

// of yields the targetings that name ev.
func (all shares) of(ev *nostr.Event) iter.Seq[*share] {
	return func(yield func(*share) bool) {
		if len(all) == 0 {
			return
		}
		each := func(r reference) bool {
			return !slices.ContainsFunc(all[r], func(sh *share) bool {
				return (r.slug == "" || sh.Publication.Kind == ev.Kind) && !yield(sh)
			})
		}
		if a := moot.AddressOf(ev); !each(reference{id: ev.ID}) || !a.IsZero() && !each(reference{address: a}) {
			return
		}
		for tag := range ev.Tags.FindAll("h") {
			if tag[1] != "" && !each(reference{author: ev.PubKey, slug: tag[1]}) {
				return
			}
		}
	}
}

// name reports whether any targeting names ev. It stops at the first, since it
// is asked of every version and forgery of a publication.
func (all shares) name(ev *nostr.Event) bool {
	for range all.of(ev) {
		return true
	}
	return false
}

func selectShares(in *input.Events, want func(*nostr.Event) moot.Reason) (shares, []*share) {
	byReference, list := shares{}, []*share(nil)
	for ev, g := range input.Each(in, in.Select(want), ParseTargeting) {
		sh := &share{ev, g, ReasonNoPublication}
		byReference[g.reference()], list = append(byReference[g.reference()], sh), append(list, sh)
	}
	return byReference, list
}

func targets(ev *nostr.Event, community string) bool {
	return ev.Kind == KindTargeting && wire.Has(ev.Tags, destinationTag(ev.Tags), community)
}
