package model

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

// Rooted starts the comment behind a model whose root is always an address,
// such as a community's post. A zero parent means top level. What the parsed
// comment said beyond that, such as the id of the root's version, is kept.
func Rooted(meta moot.Meta, root moot.Address, relay string, parent moot.Target) moot.Comment {
	c := moot.Comment{Meta: meta, Root: moot.Target{Address: root, Relay: relay}, Parent: parent}
	old, err := moot.ParseComment(meta.Event)
	if err != nil || old.Root.Address != root {
		return c
	}
	c.Root = old.Root
	c.Root.Relay = relay
	if parent == (moot.Target{}) && old.IsTopLevel() {
		c.Parent = old.Parent
	}
	return c
}

// ParentOf is the parent to give [Rooted] for a parsed comment.
func ParentOf(c moot.Comment) moot.Target {
	if c.IsTopLevel() {
		return moot.Target{}
	}
	return c.Parent
}

// ReplyMeta is the Meta of a reply to a parsed model that is built on [Rooted]. It
// carries the id of the root's version, for which such a model has no field.
func ReplyMeta(parent moot.Meta) (reply moot.Meta) {
	c, err := moot.ParseComment(parent.Event)
	if root := c.Reply("").Root; err == nil && root.ID != "" {
		reply.Extra = nostr.Tags{{"E", root.ID, root.Relay, root.Author}}
	}
	return reply
}
