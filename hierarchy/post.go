package hierarchy

import (
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Post is a post or a reply in a community: a moot.Comment whose root is the community.
type Post struct {
	moot.Meta
	Community moot.Address
	Relay     string      // a hint for the community
	Parent    moot.Target // the post that this one answers; zero at top level
	Mentions  []string
	Content   string
	Agora     bool // has the marker that puts it in the Agora app's activity feed
}

// Reply returns an answer to a parsed post.
func (p Post) Reply(content string) Post {
	parent := moot.Target{ID: p.ID, Kind: moot.KindComment, Author: p.Author, Relay: p.Relay}
	return Post{Meta: model.ReplyMeta(p.Meta), Community: p.Community, Relay: p.Relay, Parent: parent, Content: content, Agora: p.Agora}
}

func (p Post) comment() moot.Comment {
	c := model.Rooted(p.Meta, p.Community, p.Relay, p.Parent)
	c.Mentions, c.Content = p.Mentions, p.Content
	if p.Agora {
		c.Extra = append(slices.Clip(c.Extra), markersOf(p.Event)...)
	}
	return c
}

// ParsePost reads a kind 1111 event whose root is a community.
func ParsePost(ev *nostr.Event) (Post, error) {
	c, err := moot.ParseComment(ev)
	if err != nil {
		return Post{}, err
	}
	if c.Root.Address.Kind != KindCommunity {
		return Post{}, fmt.Errorf("%w: the comment's root is not a community", moot.ErrWrongKind)
	}
	marked := slices.ContainsFunc(c.Extra, isMarker)
	if c.Extra = slices.DeleteFunc(c.Extra, isMarker); len(c.Extra) == 0 {
		c.Extra = nil
	}
	return Post{c.Meta, c.Root.Address, c.Root.Relay, model.ParentOf(c), c.Mentions, c.Content, marked}, nil
}

// Validate implements [moot.Model].
func (p Post) Validate() error {
	if p.Community.IsZero() {
		return wire.Invalid("A", "", "is required: set Community")
	}
	return model.Join(model.CheckAddress("A", p.Community, KindCommunity), p.comment().Validate())
}

// Build implements [moot.Model].
func (p Post) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	if model.CheckAddress("A", p.Community, KindCommunity) != nil {
		return nil, p.Validate()
	}
	return p.comment().Build(author, at)
}
