package moot

import (
	"cmp"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// A Target is what a [Comment] is about: an event, by id or address or both,
// or an outside thing (NIP-73). Kind and Author follow from an Address.
type Target struct {
	ID      string
	Address Address
	Kind    int
	Author  string // as the commenter claims it
	Relay   string // a hint

	External     string // such as "iso3166:KE" or a URL; untrusted text
	ExternalKind string // such as "iso3166" or "web"
}

// TargetOf returns the target that names ev.
func TargetOf(ev *nostr.Event) Target {
	if ev == nil {
		return Target{}
	}
	return Target{ID: ev.ID, Address: AddressOf(ev), Kind: ev.Kind, Author: ev.PubKey}
}

func (g Target) isSet() bool { return g.ID != "" || g.External != "" || !g.Address.IsZero() }

type targetTags struct{ address, id, external, kind, author string }

var (
	rootTags   = targetTags{"A", "E", "I", "K", "P"}
	parentTags = targetTags{"a", "e", "i", "k", "p"}
)

// The three types below each bind a part of one Target.
var (
	targetAddress = wire.Type[Target]{
		Read: func(tag nostr.Tag) (g Target, err error) {
			g.Address = wire.Item(tag, 1, wire.ParseAddress[Address], &err)
			g.Relay = wire.Item(tag, 2, wire.ParseHint, &err)
			return g, err
		},
		Write: func(g Target) []string { return []string{g.Address.String(), g.Relay} },
	}
	targetID = wire.Type[Target]{
		Read: func(tag nostr.Tag) (g Target, err error) {
			g.ID = wire.Item(tag, 1, wire.ParseHex, &err)
			g.Relay = wire.Item(tag, 2, wire.ParseHint, &err)
			g.Author, _ = wire.ParseHex(wire.At(tag, 3)) // some apps put a NIP-10 marker there
			return g, err
		},
		Write: func(g Target) []string { return []string{g.ID, g.Relay, g.Author} },
	}
	targetAuthor = wire.Type[Target]{
		Read: func(tag nostr.Tag) (g Target, err error) {
			g.Author = wire.Item(tag, 1, wire.ParseHex, &err)
			g.Relay = wire.Item(tag, 2, wire.ParseHint, &err)
			return g, err
		},
		Write: func(g Target) []string { return []string{g.Author, g.Relay} },
	}
)

func (g *Target) table(t *wire.Table, tags targetTags) {
	var byAddress, byID, byAuthor Target
	var kindUnknown bool
	if !t.Reading() {
		byAddress, byID, byAuthor = g.split(t, tags)
		// Kind 0 has an address, so beside an id alone a zero kind is an unknown one.
		kindUnknown = g.ID != "" && g.Kind == 0 && g.Address.IsZero() && g.ExternalKind == "" && t.Old(tags.kind, "0") == nil
		t.Check(!kindUnknown || t.Old(tags.id, g.ID) != nil, tags.kind, "", "is required beside an id; see moot.TargetOf")
	}
	wire.Optional(t, tags.address, &byAddress, targetAddress)
	wire.Optional(t, tags.id, &byID, targetID)
	wire.Optional(t, tags.external, &g.External, wire.Text)
	g.Address, g.ID = byAddress.Address, byID.ID
	if g.ID == "" && g.Address.IsZero() {
		if g.External != "" {
			wire.Required(t, tags.kind, &g.ExternalKind, wire.Text)
		}
		return
	}

	// An event outranks an outside id beside it, unless the kind is that id's.
	if g.External != "" && (g.ExternalKind != "" || t.Reading() && !isKind(wire.Value(t.Event().Tags, tags.kind))) {
		wire.Required(t, tags.kind, &g.ExternalKind, wire.Text)
	} else if !kindUnknown && !wire.Required(t, tags.kind, &g.Kind, wire.KindNumber) {
		g.Kind = g.Address.Kind
	}
	// A reply may repeat the root's address beside its parent's id.
	ownAddress := !g.Address.IsZero() && g.ExternalKind == "" && g.Kind != KindComment
	known := byID.Author
	if ownAddress {
		known = g.Address.PubKey
	}
	if t.Reading() {
		readAuthor(t, tags.author, known, &byAuthor)
		g.Author, g.Relay = cmp.Or(byAuthor.Author, known), cmp.Or(byAddress.Relay, byID.Relay)
	} else if byAuthor.Author != "" {
		wire.Put(t, tags.author, byAuthor, targetAuthor)
	}
	if ownAddress && g.Kind != g.Address.Kind {
		t.Check(false, tags.kind, strconv.Itoa(g.Kind), "must be the kind in "+tags.address)
	}
}

func isKind(s string) bool {
	_, err := wire.ParseKind(s)
	return err == nil
}

// readAuthor takes the tag that names the known author, or else the first:
// the others are mentions.
func readAuthor(t *wire.Table, name, known string, g *Target) {
	for i, tag := range t.Unread() {
		if tag[0] == name && wire.At(tag, 1) == known {
			*g, _ = wire.Take(t, i, targetAuthor)
			return
		}
	}
	if known == "" || name == rootTags.author {
		wire.Optional(t, name, g, targetAuthor)
		t.Check(known == "" || g.Author == "", name, g.Author, "must be the author of the root")
	}
}

// split gives what each tag is to say. Where the target is as it was parsed,
// each tag keeps its own hint and gains none.
func (g *Target) split(t *wire.Table, tags targetTags) (byAddress, byID, byAuthor Target) {
	if g.Kind == 0 {
		g.Kind = g.Address.Kind
	}
	if g.Kind == g.Address.Kind {
		g.Author = cmp.Or(g.Author, g.Address.PubKey)
	}
	if !g.Address.IsZero() {
		byAddress = Target{Address: g.Address, Relay: g.Relay}
	}
	if g.ID != "" {
		byID = Target{ID: g.ID, Relay: g.Relay, Author: g.Author}
	}
	byAuthor = Target{Author: g.Author, Relay: g.Relay}

	oldAddress, _ := targetAddress.Read(t.Old(tags.address, g.Address.String()))
	oldID, _ := targetID.Read(t.Old(tags.id, g.ID))
	if oldAddress.Address != g.Address || oldID.ID != g.ID || cmp.Or(oldAddress.Relay, oldID.Relay) != g.Relay {
		return byAddress, byID, byAuthor
	}
	byAddress.Relay, byID.Relay = oldAddress.Relay, oldID.Relay
	if old, _ := targetAuthor.Read(t.Old(tags.author, g.Author)); old.Author != "" {
		byAuthor.Relay = old.Relay
		if oldID.Author == "" {
			byID.Author = ""
		}
	}
	return byAddress, byID, byAuthor
}
