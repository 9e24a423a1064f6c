package hierarchy

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Bookmarks lists the communities that its author follows (kind 10004, NIP-51).
// It has no bearing on membership. Private entries, which are encrypted in the
// content, are not read and survive an edit.
type Bookmarks struct {
	moot.Meta
	Communities []moot.Address
}

func (b *Bookmarks) table(t *wire.Table) {
	model.Kind(t, &b.Meta, KindBookmarks)
	wire.Repeated(t, "a", &b.Communities, communityType)
}

// ParseBookmarks reads a kind 10004 event.
func ParseBookmarks(ev *nostr.Event) (Bookmarks, error) { return wire.Parse(ev, (*Bookmarks).table) }

// Validate implements [moot.Model].
func (b Bookmarks) Validate() error { return wire.Validate(b, (*Bookmarks).table) }

// Build implements [moot.Model].
func (b Bookmarks) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(b, author, at, (*Bookmarks).table)
}
