package hierarchy

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// The kinds of this package. Posts are moot.KindComment.
const (
	KindAward            = 8
	KindModeration       = 1984
	KindApproval         = 4550
	KindBookmarks        = 10004
	KindProfileBadges    = 10008
	KindOldProfileBadges = 30008 // read, never written
	KindBadge            = 30009
	KindCommunity        = 34550
)

// Validate checks the id, the signature and every rule of an event of any kind in this package.
func Validate(ev *nostr.Event) error {
	return model.Validate(ev,
		model.Of(ParseCommunity), model.Of(ParseBadge), model.Of(ParseAward), model.Of(ParseProfileBadges), model.Of(ParsePost),
		model.Of(ParseReport), model.Of(ParseContentBan), model.Of(ParseMemberBan), model.Of(ParseApproval), model.Of(ParseBookmarks),
		model.Of(moot.ParseDeletion))
}
