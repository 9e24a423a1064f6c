package hierarchy

import (
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Sort is the way in which a community decides what to show.
type Sort string

// The sorts of community.
const (
	SortRanked Sort = "ranked" // it has badges: members' content
	SortOpen   Sort = "open"   // an Agora group: anyone's posts, and other content by rank 0
	SortPlain  Sort = "plain"  // NIP-72: what rank 0 has written or approved
)

// Sort tells which sort of community the definition makes. One whose tiers are
// all unreadable is still ranked, so that a slip cannot open it to everyone.
func (c Community) Sort() Sort {
	switch {
	case len(c.Tiers) > 0 || c.Flat || slices.ContainsFunc(c.Extra, claimsTier):
		return SortRanked
	case c.Agora:
		return SortOpen
	}
	return SortPlain
}

func claimsTier(tag nostr.Tag) bool {
	return wire.At(tag, 3) != "" && tag[0] == "a" && strings.HasPrefix(tag[1], badgePrefix)
}

// letsAnyonePost reports whether content of the kind needs no rank.
func (s Sort) letsAnyonePost(kind int) bool {
	return s == SortOpen && kind == moot.KindComment || s == SortPlain && s.shows(kind)
}

// shows reports whether the feed has events of the kind.
func (s Sort) shows(kind int) bool {
	return core.ClassOf(kind) == core.ClassPost || kind == nostr.KindReaction && s != SortPlain
}

// isSubmission reports whether ev is a post to the plain community at root.
func isSubmission(ev *nostr.Event, root string) bool {
	return SortPlain.shows(ev.Kind) && (wire.Has(ev.Tags, "A", root) || wire.Has(ev.Tags, "a", root))
}
