package kinds

import (
	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/committee"
	"github.com/nostrmoot/moot/hierarchy"
)

// table is every sort of event, by kind, and within a kind the most specific first.
var table = []entry{
	row(moot.KindDeletion, "deletion", moot.ParseDeletion),
	row(hierarchy.KindAward, "badge award", hierarchy.ParseAward),
	row(moot.KindComment, "community post", hierarchy.ParsePost).when(rootedAt(hierarchy.KindCommunity)),
	row(moot.KindComment, "comment", moot.ParseComment),
	row(hierarchy.KindModeration, "content ban", hierarchy.ParseContentBan).when(rootedAt(hierarchy.KindCommunity)),
	row(hierarchy.KindModeration, "member ban", hierarchy.ParseMemberBan).when(rootedAt(hierarchy.KindCommunity)),
	row(hierarchy.KindModeration, "report", hierarchy.ParseReport).shared(rootedAt(hierarchy.KindCommunity), nip56),
	row(hierarchy.KindProfileBadges, "profile badges", hierarchy.ParseProfileBadges),
	row(hierarchy.KindOldProfileBadges, "profile badges, old form", hierarchy.ParseProfileBadges),
	row(hierarchy.KindBadge, "badge definition", hierarchy.ParseBadge).shared(never, nip58),
	row(committee.KindCommittee, "committee", committee.ParseCommittee),
	row(hierarchy.KindCommunity, "community", hierarchy.ParseCommunity).shared(hasRanks, nip72),
	row(committee.KindMember, "committee member", committee.ParseMember),
	row(committee.KindOpening, "committee opening", committee.ParseOpening),
}
