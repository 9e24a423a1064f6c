package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// A ForumPost opens a thread in one community (kind 11). Answer it with a moot.Comment.
type ForumPost struct {
	moot.Meta
	Community string
	Title     string
	Content   string
}

func (p *ForumPost) table(t *wire.Table) {
	model.Kind(t, &p.Meta, KindForumPost)
	exclusiveTable(t, &p.Community)
	wire.Optional(t, "title", &p.Title, wire.Text)
	t.Content(&p.Content)
}

// ParseForumPost reads a kind 11 event.
func ParseForumPost(ev *nostr.Event) (ForumPost, error) { return wire.Parse(ev, (*ForumPost).table) }

// Validate implements [moot.Model].
func (p ForumPost) Validate() error { return wire.Validate(p, (*ForumPost).table) }

// Build implements [moot.Model].
func (p ForumPost) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(p, author, at, (*ForumPost).table)
}
