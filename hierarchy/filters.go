package hierarchy

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/query"
)

// CommunityFilters asks for the definitions at the addresses, by their founders only.
func CommunityFilters(communities ...moot.Address) nostr.Filters { return query.At(communities...) }

// BadgeFilters asks for the definitions of a community's badges.
func BadgeFilters(c Community) nostr.Filters { return query.At(c.badges()...) }

// AwardFilters asks for the awards of a community's badges. Follow it with
// moot.DeletionFilters, or revoked awards will count.
func AwardFilters(c Community) nostr.Filters {
	return query.Kinds(KindAward).Refs("a", c.badges()...).Filters()
}

// ModerationFilters asks for the bans and reports of the communities.
func ModerationFilters(communities ...moot.Address) nostr.Filters {
	return query.Kinds(KindModeration).Refs("A", communities...).Filters()
}

// FeedFilters asks for a community's posts, its content of any further kinds,
// and the moderation that applies to them. A plain community also needs
// [SubmissionFilters] and [ApprovalFilters].
func FeedFilters(community moot.Address, further ...int) nostr.Filters {
	return query.Kinds(append([]int{moot.KindComment, KindModeration}, further...)...).Refs("A", community).Filters()
}

// SubmissionFilters asks for the posts that name a plain community in an "a" tag:
// notes, reposts and comments, and those of any further kinds.
func SubmissionFilters(community moot.Address, further ...int) nostr.Filters {
	kinds := []int{nostr.KindTextNote, nostr.KindRepost, nostr.KindGenericRepost, moot.KindComment}
	return query.Kinds(append(kinds, further...)...).Refs("a", community).Filters()
}

// ApprovalFilters asks for the approvals by a community's founder and moderators.
// Follow it with moot.DeletionFilters, or withdrawn approvals will count.
func ApprovalFilters(c Community) nostr.Filters {
	return query.Kinds(KindApproval).Authors(c.leaders()...).Refs("a", c.Address()).Filters()
}

// BookmarksFilters asks for the users' lists of communities.
func BookmarksFilters(users ...string) nostr.Filters {
	return query.Kinds(KindBookmarks).Authors(users...).Filters()
}

// LiveFilters asks for everything that could change the state: [FeedFilters], the
// definition, the badges, the awards, and members' deletions, which revoke and
// rescind. Subscribe again when the members or the definition change.
//
// Without badges it asks for the deletions of everyone who has posted, so subscribe
// again after a new author's post. For a plain community it adds
// [SubmissionFilters] and [ApprovalFilters].
func (s *State) LiveFilters(further ...int) nostr.Filters {
	c := s.community
	if c.Event == nil {
		return nil
	}
	authors := s.roster.ranks.keys()
	for _, badge := range c.badges() {
		authors = append(authors, badge.PubKey)
	}
	if s.sort != SortRanked {
		authors = slices.AppendSeq(authors, maps.Values(s.authors))
		for _, ev := range s.input.AddedIf(func(ev *nostr.Event) bool { return s.isTagged(ev) && s.sort.letsAnyonePost(ev.Kind) }) {
			authors = append(authors, ev.PubKey)
		}
	}
	var plain nostr.Filters
	if s.sort == SortPlain {
		plain = slices.Concat(SubmissionFilters(c.Address(), further...), ApprovalFilters(c))
	}
	return slices.Concat(CommunityFilters(c.Address()), BadgeFilters(c), AwardFilters(c), FeedFilters(c.Address(), further...), plain,
		query.Deletions().Authors(authors...).Filters())
}

// MembershipFilters asks for the communities that a user founded or moderates,
// and the awards made out to them. Give the awards to [ListingFilters].
func MembershipFilters(user string) nostr.Filters {
	return slices.Concat(
		query.Kinds(KindCommunity).Authors(user).Filters(),
		query.Kinds(KindCommunity, KindAward).Tag("p", user).Filters())
}

// ListingFilters asks for the communities that list the badge of any of the awards.
func ListingFilters(awards []*nostr.Event) nostr.Filters {
	var badges []moot.Address
	for _, ev := range awards {
		if award, err := ParseAward(ev); err == nil {
			badges = append(badges, award.Badge)
		}
	}
	return query.Kinds(KindCommunity).Refs("a", badges...).Filters()
}

// ProfileBadgesFilters asks for the badges that users show, in both forms.
func ProfileBadgesFilters(users ...string) nostr.Filters {
	return slices.Concat(
		query.Kinds(KindProfileBadges).Authors(users...).Filters(),
		query.Kinds(KindOldProfileBadges).Authors(users...).Tag("d", oldProfileBadgesSlug).Filters())
}
