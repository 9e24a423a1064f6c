package moot

import (
	"cmp"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// KindComment is the kind of a [Comment].
const KindComment = 1111

// A Comment is plain text about an event or an outside thing (NIP-22).
type Comment struct {
	Meta
	Root     Target // what the whole thread is about
	Parent   Target // what this comment answers; zero means Root
	Mentions []string
	Content  string
}

// Reply returns an answer to a parsed comment, in the same thread. It names the
// root in every way that the comment does. If that leaves the root's kind unknown,
// signing it fails.
func (c Comment) Reply(content string) Comment {
	return Comment{Root: c.wholeRoot(), Parent: Target{ID: c.ID, Kind: KindComment, Author: c.Author}, Content: content}
}

// wholeRoot adds to the root what only the parent tags say of it.
func (c Comment) wholeRoot() Target {
	root, parent := c.Root, c.Parent
	if root.ID == "" && root.Address.IsZero() {
		return root
	}
	// A reply may repeat the root's address beside its parent's id.
	if a := parent.Address; root.Address.IsZero() && !a.IsZero() && (parent.ID == root.ID || a.Kind == root.Kind && a.PubKey == root.Author) {
		root.Address = a
		root.Kind, root.Author = cmp.Or(root.Kind, a.Kind), cmp.Or(root.Author, a.PubKey)
	}
	if parent.ID != "" && (parent.ID == root.ID || root.ID == "" && parent.Address == root.Address && parent.Kind == root.Kind) {
		root.ID, root.Kind, root.Author = parent.ID, cmp.Or(root.Kind, parent.Kind), cmp.Or(root.Author, parent.Author)
		root.Relay = cmp.Or(root.Relay, parent.Relay)
	}
	if !root.Address.IsZero() && (root.Address.Kind != root.Kind || root.Address.PubKey != root.Author) {
		root.Address = c.Root.Address // the tags disagree
	}
	return root
}

// IsTopLevel reports whether the comment answers its root rather than another
// comment. An id beside the root's address only names a version of it.
func (c Comment) IsTopLevel() bool {
	root, parent := c.Root, c.Parent
	switch {
	case parent == Target{}:
		return true
	case parent.Kind == KindComment && root.Kind != KindComment:
		return false
	case parent.External != "":
		return parent.External == root.External
	case !parent.Address.IsZero() && !root.Address.IsZero():
		return parent.Address == root.Address
	}
	return parent.ID != "" && parent.ID == root.ID || !root.Address.IsZero() && parent.Kind == root.Kind
}

func (c *Comment) table(t *wire.Table) {
	c.bind(t, KindComment)
	if c.Parent == (Target{}) && (t.Reading() || !c.cameWithoutParent()) {
		c.Parent = c.Root
	}
	c.Root.table(t, rootTags)
	t.Need(c.Root.isSet(), "A", "", "is required when there is no E or I")
	c.Parent.table(t, parentTags)
	t.Check(c.Parent.isSet(), "a", "", "is required when there is no e or i")
	wire.Repeated(t, "p", &c.Mentions, wire.Hex)
	t.Content(&c.Content)
	if !t.Reading() {
		t.Check(len(c.Mentions) == 0 || c.Parent.External != "" || c.Parent.Author != "",
			"p", "", "must name the parent's author before any mention")
		t.Check(c.Event != nil || c.Root.Kind != 1, "K", "1", "is answered with a kind 1, never a comment")
	}
}

// cameWithoutParent reports whether the parsed event has no parent tags, as
// Budabit's top-level replies have none. An edit then adds none.
func (c *Comment) cameWithoutParent() bool {
	old, err := ParseComment(c.Event)
	return err == nil && !old.Parent.isSet()
}

// ParseComment reads a kind 1111 event.
func ParseComment(ev *nostr.Event) (Comment, error) { return wire.Parse(ev, (*Comment).table) }

// Validate implements [Model].
func (c Comment) Validate() error { return wire.Validate(c, (*Comment).table) }

// Build implements [Model].
func (c Comment) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(c, author, at, (*Comment).table)
}
