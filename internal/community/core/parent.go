package core

import (
	"cmp"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// A ref names an event, by id or by address or both.
type ref struct{ id, address string }

func (r ref) isZero() bool { return r == ref{} }

// refsOf returns what ev answers, and the first post of its thread where it says so.
func refsOf(ev *nostr.Event) (parent, root ref) {
	switch ev.Kind {
	case moot.KindComment:
		root = commentRef(ev.Tags, "E", "A", "K")
		parent = commentRef(ev.Tags, "e", "a", "k")
	case nostr.KindSimpleGroupChatMessage: // in a room, and perhaps quoting another
		root = ref{id: cmp.Or(idIn(wire.First(ev.Tags, "E")), idIn(wire.First(ev.Tags, "e")))}
		parent = ref{id: idIn(wire.First(ev.Tags, "q"))}
	case nostr.KindTextNote: // NIP-10
		for tag := range ev.Tags.FindAll("e") {
			switch marker := wire.At(tag, 3); {
			case marker == "root", marker == "" && root.isZero():
				root = ref{id: idIn(tag)}
			case marker != "mention":
				parent = ref{id: idIn(tag)}
			}
		}
	}
	return cmp.Or(parent, root), root
}

// commentRef reads one of a comment's two targets. A community is no post.
func commentRef(tags nostr.Tags, id, address, kind string) ref {
	r := ref{idIn(wire.First(tags, id)), wire.Value(tags, address)}
	k, err := strconv.Atoi(wire.Value(tags, kind))
	a, _ := wire.ParseAddress[moot.Address](r.address)
	if err != nil && (r.id == "" || kind == "K") {
		k = a.Kind
	}
	if k == nostr.KindCommunityDefinition || k == kindCommunikey {
		return ref{}
	}
	if a.IsZero() || a.Kind != k {
		r.address = "" // a reply may repeat its root's address
	}
	return r
}

const kindCommunikey = 10222

func idIn(tag nostr.Tag) string {
	id, _ := wire.ParseHex(wire.At(tag, 1))
	return id
}

// reactedTo returns the target of a reaction, which is its last "e" (NIP-25).
func reactedTo(ev *nostr.Event) (r ref) {
	for _, tag := range ev.Tags {
		if wire.At(tag, 0) == "e" {
			r.id = idIn(tag)
		}
	}
	// An address is the target's only if "k" agrees: it may be the community's, or the root's.
	for tag := range ev.Tags.FindAll("a") {
		a, err := wire.ParseAddress[moot.Address](tag[1])
		if kind := wire.Value(ev.Tags, "k"); err == nil && (kind == strconv.Itoa(a.Kind) || kind == "" && r.id == "") {
			r.address = tag[1]
		}
	}
	return r
}
