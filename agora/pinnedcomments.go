package agora

import (
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// PinnedComments is the comments pinned under a campaign, a pledge, a group or a
// calendar event (kind 30078). Only the author of Root can sign it.
type PinnedComments struct {
	moot.Meta
	Root     moot.Address
	EventIDs []string // the newest pin first
}

const pinnedCommentsPrefix = "agora-pinned-comments:"

var pinnedRootType = wire.Scalar(func(slug string) (moot.Address, error) {
	return wire.ParseAddress[moot.Address](strings.TrimPrefix(slug, pinnedCommentsPrefix))
}, func(root moot.Address) string {
	if root.IsZero() {
		return ""
	}
	return pinnedCommentsAt(root).Identifier
})

// pinnedCommentsAt returns the address of the one list that counts for root.
func pinnedCommentsAt(root moot.Address) moot.Address {
	return moot.Address{Kind: KindAppData, PubKey: root.PubKey, Identifier: pinnedCommentsPrefix + root.String()}
}

func (p *PinnedComments) table(t *wire.Table) {
	model.Kind(t, &p.Meta, KindAppData)
	if t.Reading() && !strings.HasPrefix(wire.Value(t.Event().Tags, "d"), pinnedCommentsPrefix) {
		t.NotMine("it is not one of Agora's lists of pinned comments")
		return
	}
	if wire.Essential(t, "d", &p.Root, pinnedRootType) {
		t.Derived("a", p.Root.String())
		t.Derived("k", strconv.Itoa(p.Root.Kind))
		signer := t.Event().PubKey
		t.Check(t.Reading() || t.Draft() || signer == p.Root.PubKey || signer == p.Author, "pubkey", "", "must be the author of the event that the comments are under")
	}
	t.Alt("Pinned event comments")
	pinnedTable(t, &p.EventIDs)
}

// ParsePinnedComments reads a kind 30078 event whose "d" starts with
// "agora-pinned-comments:". Any other is moot.ErrWrongKind.
func ParsePinnedComments(ev *nostr.Event) (PinnedComments, error) {
	return wire.Parse(ev, (*PinnedComments).table)
}

// Validate implements [moot.Model].
func (p PinnedComments) Validate() error { return wire.Validate(p, (*PinnedComments).table) }

// Build implements [moot.Model].
func (p PinnedComments) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(p, author, at, (*PinnedComments).table)
}
