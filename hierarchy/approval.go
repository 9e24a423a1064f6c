package hierarchy

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// An Approval lets a post into plain communities (kind 4550, NIP-72). It counts in
// those whose founder or moderator signed it. Make one with [Community.Approve].
// To withdraw it, its author signs moot.Delete of it.
type Approval struct {
	moot.Meta
	Communities []moot.Address
	PostID      string       // approves that version only
	PostAddress moot.Address // approves every version, even later ones
	PostAuthor  string
	PostKind    int    // zero if it is not given
	Content     string // the post as JSON, unverified; see [Approval.Post]
}

const communityPrefix = "34550:"

var (
	postAddressType = wire.Scalar(func(s string) (moot.Address, error) {
		if strings.HasPrefix(s, communityPrefix) {
			return moot.Address{}, wire.Foreign("must be the address of a post, not of a community")
		}
		return wire.ParseAddress[moot.Address](s)
	}, moot.Address.String)

	postKindType = wire.OmitZero(wire.Scalar(func(s string) (int, error) {
		if s == "0" {
			return 0, wire.Foreign("is not the kind of a post")
		}
		return wire.ParseKind(s)
	}, strconv.Itoa))
)

// Approve returns the approval of this version of a post, with a copy of it inside.
// A protected post (NIP-70) is not copied. Set PostAddress too to approve whatever its author later makes of it.
func (c Community) Approve(post *nostr.Event) Approval {
	a := Approval{Communities: []moot.Address{c.Address()}}
	if post != nil {
		a.PostID, a.PostAuthor, a.PostKind, a.Content = post.ID, post.PubKey, post.Kind, post.String()
	}
	return a.withoutProtected()
}

func (a Approval) withoutProtected() Approval {
	if post, err := wire.DecodeEvent([]byte(a.Content)); err == nil && (wire.IsProtected(post) || wire.RepostsProtected(post)) {
		a.Content = ""
	}
	return a
}

func (a *Approval) table(t *wire.Table) {
	if !t.Reading() && a.Event == nil {
		*a = a.withoutProtected()
	}
	model.Kind(t, &a.Meta, KindApproval)
	wire.Repeated(t, "a", &a.Communities, communityType)
	t.Need(len(a.Communities) > 0, "a", "", "must name a community")
	byID := wire.Optional(t, "e", &a.PostID, wire.Hex)
	byAddress := wire.Optional(t, "a", &a.PostAddress, postAddressType)
	t.Need(byID || byAddress, "e", "", "is required when no a names the post")
	wire.Optional(t, "p", &a.PostAuthor, wire.Hex)
	wire.Optional(t, "k", &a.PostKind, postKindType)
	t.Content(&a.Content)
}

// Post returns the post inside the approval, verified. It fails with
// moot.ErrNotFound if there is none, and with moot.ErrInvalid if it is not the
// one that the tags name.
func (a Approval) Post() (*nostr.Event, error) {
	post, err := a.decodePost()
	if err == nil {
		err = moot.Verify(post)
	}
	if err != nil {
		return nil, fmt.Errorf("the approval's post: %w", err)
	}
	return post, nil
}

func (a Approval) decodePost() (*nostr.Event, error) {
	if a.Content == "" {
		return nil, moot.ErrNotFound
	}
	post, err := wire.DecodeEvent([]byte(a.Content))
	if err != nil {
		return nil, err
	}
	if post.ID != a.PostID && (a.PostAddress.IsZero() || moot.AddressOf(post) != a.PostAddress) {
		return nil, wire.Invalid("content", post.ID, "must be the post that e or a names")
	}
	return post, nil
}

// ParseApproval reads a kind 4550 event.
func ParseApproval(ev *nostr.Event) (Approval, error) { return wire.Parse(ev, (*Approval).table) }

// Validate implements [moot.Model].
func (a Approval) Validate() error { return wire.Validate(a, (*Approval).table) }

// Build implements [moot.Model].
func (a Approval) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(a, author, at, (*Approval).table)
}
