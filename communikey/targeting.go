package communikey

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// MaxDestinations is how many communities one [Targeting] may name.
const MaxDestinations = 12

// A Targeting shares a publication with communities (kind 30222, a "targeted
// publication"). To withdraw from a community, sign the targeting again without it.
// Only a new targeting must name a community.
type Targeting struct {
	moot.Meta
	// Slug is the "d" tag. If empty it is made from Publication, so that sharing
	// the same thing again replaces the earlier targeting.
	Slug string
	// Publication is as moot.TargetOf gives it. An address is preferred to an
	// id, since it survives edits. With neither, the publication is the event of
	// this Kind, by the same author, that carries [Targeting.Tag].
	Publication  moot.Target
	Destinations []Destination
	Relays       []string // hints that belong to no one destination
	Branches     []Ref    // the destinations of kind 32222, as [Community.Ref] gives them
}

// A Destination is a community and its main relay.
type Destination struct {
	Community string
	Relay     string
}

// NewTargeting starts the targeting of a publication that is yet to be signed.
// Sign this first, and add its Tag to the publication.
func NewTargeting(kind int, destinations ...Destination) Targeting {
	return Targeting{Slug: rand.Text(), Publication: moot.Target{Kind: kind}, Destinations: destinations}
}

// Tag returns the "h" tag by which a publication names this targeting.
func (g Targeting) Tag() nostr.Tag { return nostr.Tag{"h", g.Slug} }

var (
	publicationID = wire.Type[moot.Target]{
		Read: func(tag nostr.Tag) (p moot.Target, err error) {
			p.ID = wire.Item(tag, 1, wire.ParseHex, &err)
			p.Relay = wire.Item(tag, 2, wire.ParseHint, &err)
			p.Author, _ = wire.ParseHex(wire.At(tag, 3))
			return p, err
		},
		Write: func(p moot.Target) []string { return []string{p.ID, p.Relay, p.Author} },
		// One app shifts the author into the relay's place, another puts a marker before it.
		Canon: func(tag nostr.Tag) nostr.Tag {
			switch {
			case len(tag) == 3 && wire.IsHex(tag[2], 64):
				return nostr.Tag{tag[0], tag[1], "", tag[2]}
			case wire.IsHex(wire.At(tag, 4), 64) && !wire.IsHex(tag[3], 64):
				return append(nostr.Tag{tag[0], tag[1], tag[2], tag[4], tag[3]}, tag[5:]...)
			}
			return tag
		},
	}

	publicationAddress = wire.Type[Ref]{
		Read: func(tag nostr.Tag) (r Ref, err error) {
			r.Address = wire.Item(tag, 1, wire.ParseAddress[moot.Address], &err)
			r.Relay = wire.Item(tag, 2, wire.ParseHint, &err)
			if wire.At(tag, 3) == "community" || r.Address.Kind == KindBranch || isSpurious(r.Address) {
				return Ref{}, wire.Foreign("names a community, not a publication")
			}
			return r, err
		},
		Write: listRef.Write,
	}

	publicationKind = wire.OmitZero(wire.KindNumber)
)

// One app adds a made-up NIP-72 address, and its kind, to what it shares.
func isSpurious(a moot.Address) bool {
	return a.Kind == hierarchy.KindCommunity && a.Identifier == "communikey"
}

func (g *Targeting) table(t *wire.Table) {
	model.Kind(t, &g.Meta, KindTargeting)
	p := &g.Publication
	if reference := cmp.Or(p.Address.String(), p.ID); g.Slug == "" && reference != "" {
		sum := sha256.Sum256([]byte(reference))
		g.Slug = hex.EncodeToString(sum[:16])
	}
	wire.Required(t, "d", &g.Slug, wire.Text)
	g.publicationTable(t)
	if t.Reading() {
		g.branchesTable(t)
		g.readDestinations(t)
	} else {
		g.writeDestinations(t)
		g.branchesTable(t)
	}

	t.Check(p.Kind != 0 || g.hasReference() && (t.Reading() || g.Event != nil), "k", "", "is required")
	t.Check(!isExclusive(p.Kind), "k", strconv.Itoa(p.Kind), "belongs to one community, and cannot be targeted")
	t.Check(g.reach() > 0 || t.Reading() || g.Event != nil, "p", "", "must name at least one community")
	if n := g.reach(); n > MaxDestinations {
		t.Check(false, "p", strconv.Itoa(n), "must name at most 12 communities")
	}
}

func (g Targeting) hasReference() bool {
	return g.Publication.ID != "" || !g.Publication.Address.IsZero()
}

func (g *Targeting) publicationTable(t *wire.Table) {
	p := &g.Publication
	var byID moot.Target
	var byAddress Ref
	if !p.Address.IsZero() {
		byAddress = Ref{p.Address, p.Relay}
	}
	// Some relays refuse both together, so both are written only if both were read.
	if old := t.Old("e", p.ID); p.Address.IsZero() && p.ID != "" {
		byID = moot.Target{ID: p.ID, Relay: p.Relay, Author: p.Author}
	} else if old != nil {
		byID, _ = publicationID.Read(publicationID.Canon(old))
	}
	wire.Optional(t, "e", &byID, publicationID)
	wire.Optional(t, "a", &byAddress, publicationAddress)

	if t.Reading() {
		*p = byID
		if a := byAddress.Address; !a.IsZero() {
			p.Address, p.Author, p.Relay = a, a.PubKey, byAddress.Relay
		}
	}
	if p.Kind = cmp.Or(p.Kind, p.Address.Kind); !t.Reading() || !hasSpuriousKind(t) {
		wire.Optional(t, "k", &p.Kind, publicationKind)
	}
}

func hasSpuriousKind(t *wire.Table) bool {
	tags := t.Event().Tags
	return wire.Value(tags, "k") == "34550" && slices.ContainsFunc(tags, func(tag nostr.Tag) bool {
		a, _ := wire.ParseAddress[moot.Address](wire.At(tag, 1))
		return isSpurious(a)
	})
}

// ParseTargeting reads a kind 30222 event, in any of the shapes that apps write. Build writes the spec's.
func ParseTargeting(ev *nostr.Event) (Targeting, error) { return wire.Parse(ev, (*Targeting).table) }

// Validate implements [moot.Model].
func (g Targeting) Validate() error { return wire.Validate(g, (*Targeting).table) }

// Build implements [moot.Model].
func (g Targeting) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(g, author, at, (*Targeting).table)
}
