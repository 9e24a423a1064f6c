package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// The kinds of this package. Badges and awards are those of package hierarchy.
const (
	KindMessage     = 9
	KindForumPost   = 11
	KindResponse    = 1069
	KindBan         = 1984 // of a [MemberBan] and a [ContentBan]
	KindCommunity   = 10222
	KindProfileList = 30000
	KindForm        = 30168
	KindTargeting   = 30222
	KindBranch      = 32222 // a [Community] with an id, among other apps' events
)

// Kinds that are read but have no model here.
const (
	kindProfile   = 0
	kindFollows   = 3
	kindReaction  = 7
	kindLabel     = 1985
	kindZap       = 9735
	kindBookmarks = 10003
)

// Validate checks the id, the signature and every rule of an event of any kind in this package.
func Validate(ev *nostr.Event) error {
	return model.Validate(ev,
		model.Of(ParseCommunity), model.Of(ParseTargeting), model.Of(ParseMessage), model.Of(ParseForumPost),
		model.Of(ParseProfileList), model.Of(ParseBadge), model.Of(ParseForm), model.Of(ParseResponse),
		model.Of(ParseMemberBan), model.Of(ParseContentBan), model.Of(hierarchy.ParseAward), model.Of(moot.ParseDeletion))
}
