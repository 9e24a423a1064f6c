package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A ForumPost opens a thread or a chat room in one community (kind 11). Answer a thread
// with [ForumPost.Reply], and write in a room with a [Message].
type ForumPost struct {
	moot.Meta
	Community string // its key, or a branch's id
	Title     string
	Content   string
	IsRoom    bool
}

func (p *ForumPost) table(t *wire.Table) {
	model.Kind(t, &p.Meta, KindForumPost)
	exclusiveTable(t, &p.Community)
	wire.Optional(t, "title", &p.Title, wire.Text)
	t.Flag(&p.IsRoom, "room")
	t.Content(&p.Content)
	t.Check(!p.IsRoom || p.Title != "" || t.Reading() || p.Event != nil, "title", "", "is required for a room")
}

// Reply returns a comment in the thread of a parsed post. It names the community,
// without which it is not in the feed, and Budabit does not show it.
func (p ForumPost) Reply(content string) moot.Comment {
	return p.inCommunity(moot.Comment{Root: moot.Target{ID: p.ID, Kind: KindForumPost, Author: p.Author}, Content: content})
}

// ReplyTo is [ForumPost.Reply] for an answer to a parsed comment of the thread.
func (p ForumPost) ReplyTo(parent moot.Comment, content string) moot.Comment {
	return p.inCommunity(parent.Reply(content))
}

func (p ForumPost) inCommunity(c moot.Comment) moot.Comment {
	if p.Community != "" {
		c.Extra = append(c.Extra, nostr.Tag{"h", p.Community})
	}
	return c
}

// ParseForumPost reads a kind 11 event.
func ParseForumPost(ev *nostr.Event) (ForumPost, error) { return wire.Parse(ev, (*ForumPost).table) }

// Validate implements [moot.Model].
func (p ForumPost) Validate() error { return wire.Validate(p, (*ForumPost).table) }

// Build implements [moot.Model].
func (p ForumPost) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(p, author, at, (*ForumPost).table)
}
