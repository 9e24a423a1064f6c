package agora

import (
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Submission is an entry for an [Action], or a reply to one: a moot.Comment
// whose root is the action. Replies are not ranked.
type Submission struct {
	moot.Meta
	Action   moot.Address
	Relay    string      // a hint for the action
	Parent   moot.Target // the comment that a reply answers; zero in an entry
	Mentions []string
	Content  string
	Marked   bool // has the "agora" marker, which the app's activity feed needs
}

// Reply returns an answer to a parsed submission.
func (s Submission) Reply(content string) Submission {
	return Submission{
		Meta: model.ReplyMeta(s.Meta), Action: s.Action, Relay: s.Relay, Content: content,
		Parent: moot.Target{ID: s.ID, Kind: moot.KindComment, Author: s.Author, Relay: s.Relay},
	}
}

func (s Submission) comment() moot.Comment {
	c := model.Rooted(withMarker(s.Meta, s.Marked), s.Action, s.Relay, s.Parent)
	c.Mentions, c.Content = s.Mentions, s.Content
	return c
}

// ParseSubmission reads a kind 1111 event whose root is an action.
func ParseSubmission(ev *nostr.Event) (Submission, error) {
	switch c, err := moot.ParseComment(ev); {
	case err != nil:
		return Submission{}, err
	case c.Root.Address.Kind != KindAction:
		return Submission{}, fmt.Errorf("%w: the comment's root is not an action", moot.ErrWrongKind)
	default:
		return Submission{c.Meta, c.Root.Address, c.Root.Relay, model.ParentOf(c), c.Mentions, c.Content, markerOf(ev) != ""}, nil
	}
}

// Validate implements [moot.Model].
func (s Submission) Validate() error {
	return model.Join(model.CheckAddress("A", s.Action, KindAction), s.comment().Validate())
}

// Build implements [moot.Model].
func (s Submission) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	if model.CheckAddress("A", s.Action, KindAction) != nil {
		return nil, s.Validate()
	}
	return s.comment().Build(author, at)
}
