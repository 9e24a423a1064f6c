package core

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/nbd-wtf/go-nostr"
	"github.com/rivo/uniseg"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Ref names an event, by id or by address or both.
type Ref struct{ ID, Address string }

// IsZero reports whether it names nothing.
func (r Ref) IsZero() bool { return r == Ref{} }

// Answers returns what ev answers, and the first post of its thread where it says so.
// It reads NIP-10, NIP-22, NIP-25 and NIP-56.
func Answers(ev *nostr.Event) (parent, root Ref) {
	switch ev.Kind {
	case moot.KindComment:
		parent, root = commentRef(ev.Tags, "e", "a", "k"), commentRef(ev.Tags, "E", "A", "K")
	case nostr.KindSimpleGroupChatMessage: // in a room, and perhaps quoting another
		parent.ID = idIn(wire.First(ev.Tags, "q"))
		root.ID = cmp.Or(idIn(wire.First(ev.Tags, "E")), idIn(wire.First(ev.Tags, "e")))
	case nostr.KindTextNote:
		parent, root = noteRefs(ev.Tags)
	case nostr.KindReaction:
		parent = reactionRef(ev.Tags)
	case nostr.KindReporting:
		parent.ID = idIn(wire.First(ev.Tags, "e"))
		for tag := range ev.Tags.FindAll("a") {
			if a := postAddress(tag[1]); !a.IsZero() && a.PubKey == wire.Value(ev.Tags, "p") {
				parent.Address = tag[1]
			}
		}
	}
	return cmp.Or(parent, root), root
}

// noteRefs goes by position only where there is no marker. Some apps put the author's key in the marker's place.
func noteRefs(tags nostr.Tags) (parent, root Ref) {
	var unmarked []string
	for _, tag := range tags {
		r := Ref{ID: idIn(tag)}
		if name := wire.At(tag, 0); name == "a" && !postAddress(wire.At(tag, 1)).IsZero() {
			r = Ref{Address: tag[1]}
		} else if name != "e" || r.ID == "" {
			continue
		}
		switch marker := wire.At(tag, 3); {
		case marker == "root":
			root = Ref{cmp.Or(root.ID, r.ID), cmp.Or(root.Address, r.Address)}
		case marker == "reply":
			parent = Ref{cmp.Or(r.ID, parent.ID), cmp.Or(r.Address, parent.Address)}
		case r.ID != "" && (marker == "" || wire.IsHex(marker, 64)):
			unmarked = append(unmarked, r.ID)
		}
	}
	if parent.IsZero() && root.IsZero() && unmarked != nil {
		return Ref{ID: unmarked[len(unmarked)-1]}, Ref{ID: unmarked[0]}
	}
	return parent, root
}

// commentRef reads one of a comment's two targets. A community is no post.
func commentRef(tags nostr.Tags, id, address, kind string) Ref {
	r := Ref{idIn(wire.First(tags, id)), wire.Value(tags, address)}
	k, err := strconv.Atoi(wire.Value(tags, kind))
	a, _ := wire.ParseAddress[moot.Address](r.Address)
	if err != nil && (r.ID == "" || kind == "K") {
		k = a.Kind
	}
	if isCommunity(k) {
		return Ref{}
	}
	if a.IsZero() || a.Kind != k {
		r.Address = "" // a reply may repeat its root's address
	}
	return r
}

// reactionRef reads the last of each tag (NIP-25), since a reaction may first repeat its target's own.
func reactionRef(tags nostr.Tags) Ref {
	r, kind := Ref{ID: idIn(tags.FindLast("e"))}, wire.At(tags.FindLast("k"), 1)
	alone := r.ID == idIn(wire.First(tags, "e"))
	for tag := range tags.FindAll("a") {
		if a := postAddress(tag[1]); !a.IsZero() && (kind == strconv.Itoa(a.Kind) || kind == "" && alone) {
			r.Address = tag[1]
		}
	}
	return r
}

// postAddress returns zero for what is no address, or a community's.
func postAddress(text string) moot.Address {
	if a, err := wire.ParseAddress[moot.Address](text); err == nil && !isCommunity(a.Kind) {
		return a
	}
	return moot.Address{}
}

func isCommunity(kind int) bool {
	return kind == nostr.KindCommunityDefinition || kind == wire.KindCommunikey || kind == wire.KindBranch
}

func idIn(tag nostr.Tag) string {
	id, _ := wire.ParseHex(wire.At(tag, 1))
	return id
}

var shortcode = regexp.MustCompile(`^:[\w-]{1,64}:$`)

// IsReaction reports whether a kind 7 says what NIP-25 allows: "+", "-", emoji or a
// custom emoji's name. Prose would be a way round a community's moderators.
func IsReaction(ev *nostr.Event) bool {
	const longest = 64 // a family with skin tones takes 41
	text := ev.Content
	if shortcode.MatchString(text) {
		return true
	}
	isWord := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) }
	return len(text) <= longest && (!strings.ContainsFunc(text, isWord) || uniseg.GraphemeClusterCount(text) == 1)
}
