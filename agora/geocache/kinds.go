package geocache

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire/model"
)

// The kinds of this package. A [CommentLog] is a moot.KindComment.
const (
	KindFoundLog   = 7516
	KindProof      = 7517
	KindOldListing = 37515 // written only as an edit of one
	KindListing    = 37516
	KindList       = 37517
)

var (
	parseCache = model.ParseAddressOf(KindListing, KindOldListing)
	cacheType  = model.AddressOf(KindListing, KindOldListing)
)

// Validate checks the id, the signature and every rule of an event of any kind in
// this package. Checking a proof needs the listing; see [Listing.CheckFind].
func Validate(ev *nostr.Event) error {
	return model.Validate(ev, model.Of(ParseListing), model.Of(ParseList),
		model.Of(ParseFoundLog), model.Of(ParseCommentLog), model.Of(ParseProof))
}
