package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/pile"
	"github.com/nostrmoot/moot/internal/wire"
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
	case !p.Address.IsZero():
		return reference{address: p.Address}
	case p.ID != "":
		return reference{id: p.ID}
	}
	return reference{author: g.Author, slug: g.Slug}
}

// shares are targetings by what they name.
type shares map[reference][]*share

// of returns the targetings that name ev.
func (all shares) of(ev *nostr.Event) (found []*share) {
	if len(all) == 0 {
		return nil
	}
	found = append(found, all[reference{id: ev.ID}]...)
	if a := moot.AddressOf(ev); !a.IsZero() {
		found = append(found, all[reference{address: a}]...)
	}
	for _, tag := range ev.Tags {
		if wire.At(tag, 0) != "h" || wire.At(tag, 1) == "" {
			continue
		}
		for _, sh := range all[reference{author: ev.PubKey, slug: tag[1]}] {
			if sh.Publication.Kind == ev.Kind {
				found = append(found, sh)
			}
		}
	}
	return found
}

func takeShares(p *pile.Pile, want func(*nostr.Event) moot.Reason) (shares, []*share) {
	byReference, list := shares{}, []*share(nil)
	for ev, g := range pile.Each(p, p.Take(want), ParseTargeting) {
		sh := &share{ev, g, ReasonNoPublication}
		byReference[g.reference()], list = append(byReference[g.reference()], sh), append(list, sh)
	}
	return byReference, list
}

func targets(ev *nostr.Event, community string) bool {
	return ev.Kind == KindTargeting && wire.Has(ev.Tags, destinationTag(ev.Tags), community)
}
