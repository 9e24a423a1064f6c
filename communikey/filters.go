package communikey

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/load/query"
)

// CommunityFilters asks for the definitions and profiles of communities, and for those to which they may have moved.
func CommunityFilters(communities ...string) nostr.Filters {
	return slices.Concat(
		query.Kinds(KindCommunity, kindProfile).Authors(communities...).Filters(),
		query.Kinds(KindBranch).Authors(communities...).Tag("d", communities...).Filters())
}

// AddressFilters is [CommunityFilters] for the addresses of definitions of either kind.
func AddressFilters(communities ...moot.Address) nostr.Filters {
	var keys []string
	var branches []moot.Address
	for _, a := range communities {
		if key, branch := split(a); key != "" {
			keys = append(keys, key)
		} else {
			branches = append(branches, branch)
		}
	}
	return append(CommunityFilters(keys...), query.At(branches...)...)
}

// batch is the most tag values that relays commonly take in one filter.
const batch = 100

// AccessFilters asks for a community's lists and their deletions, its badges, the
// awards of those by their issuers, and its moderators' bans, reviews and forms. Follow it with
// moot.DeletionFilters.
func AccessFilters(c Community) nostr.Filters {
	lists, moderators := c.lists(), []string{c.Author}
	for _, list := range lists {
		moderators = append(moderators, list.PubKey)
	}
	return slices.Concat(
		query.At(slices.Concat(lists, c.namedBadges())...),
		query.DeletionsAt(append(lists, movedTo(c.address()))...), // a relay that has honoured one gives no list by which to ask for it
		awardFilters(query.Kinds(hierarchy.KindAward), c.badges()),
		query.Kinds(KindBan, kindLabel, KindForm).Authors(moderators...).Refs("a", c.address()).Filters())
}

// awardFilters narrows q to what the badges' issuers say about them.
func awardFilters(q query.Query, badges []moot.Address) (filters nostr.Filters) {
	for some := range slices.Chunk(badges, batch) {
		issuers := make([]string, len(some))
		for i, badge := range some {
			issuers[i] = badge.PubKey
		}
		filters = append(filters, q.Authors(issuers...).Refs("a", some...).Filters()...)
	}
	return filters
}

// FeedFilters asks for what names the community, from those whom each section
// admits, and for the targetings. Give those to [PublicationFilters].
//
// relay is where the filters will go, or empty. For one that the community
// marks as enforced they leave out the authors.
func (s *State) FeedFilters(relay string) nostr.Filters {
	key, sections := idOf(s.community.address()), s.community.Sections
	enforced := slices.Contains(s.community.Relays, Relay{relay, true})
	from := func(q query.Query, entrances []entrance) nostr.Filters {
		if keys, others := s.keysOf(entrances); others != "" && len(sections) > 0 && !enforced {
			q = q.Authors(slices.Collect(maps.Keys(keys))...)
		}
		return q.Filters()
	}
	var all []entrance
	bySection := map[*Section][]entrance{}
	for _, list := range s.byKind {
		all = append(all, list...)
		for _, e := range list {
			bySection[e.section] = append(bySection[e.section], e)
		}
	}
	targetings := query.Kinds(KindTargeting)
	filters := slices.Concat(from(targetings.Tag("p", key), all), from(targetings.Tag("h", key), all))
	for i := range sections {
		var kinds []int
		for _, k := range sections[i].Kinds {
			kinds = append(kinds, k.Kind)
		}
		filters = append(filters, from(query.Kinds(kinds...).Tag("h", key), bySection[&sections[i]])...)
	}
	anything := query.AnyKind().Tag("h", key)
	if len(sections) > 0 {
		anything = anything.Authors(s.community.Author) // who needs no section
	}
	return append(filters, anything.Filters()...)
}

// loadFilters is [State.FeedFilters] with one list of authors for all sections.
// It names no kinds, since a former member may delete posts of a kind that no section has now.
func (s *State) loadFilters() (targetings, content nostr.Filters) {
	key, admitted := idOf(s.address), s.fromMembers()
	shared := admitted.OfKinds(KindTargeting)
	if targetings = shared.Tag("h", key).Filters(); s.address.Kind != KindBranch {
		targetings = append(shared.Tag("p", key).Filters(), targetings...)
	}
	return targetings, admitted.Tag("h", key).Filters()
}

// reportFilters asks for members' reports that name the community, in either way.
func (s *State) reportFilters() nostr.Filters {
	reports := query.Kinds(KindBan)
	if keys := s.reporters(); keys != nil {
		reports = reports.Authors(keys...)
	}
	return slices.Concat(reports.Tag("h", idOf(s.address)).Filters(), reports.Refs("a", s.address).Filters())
}

// reporters is [State.members] with the moderators.
func (s *State) reporters() []string {
	if keys := s.members(); keys != nil {
		return slices.AppendSeq(keys, maps.Keys(s.moderates))
	}
	return nil
}

// members returns the keys that a section admits, or nil if one admits anyone.
func (s *State) members() []string {
	if keys, others := s.everyone(); others != "" {
		return slices.Collect(maps.Keys(keys))
	}
	return nil
}

func (s *State) fromMembers() query.Query {
	if keys := s.members(); keys != nil {
		return query.AnyKind().Authors(keys...)
	}
	return query.AnyKind()
}

// DiscussionFilters asks for the comments, reactions, labels and zaps on a
// publication, and for its author's targetings.
func DiscussionFilters(publication *nostr.Event) nostr.Filters {
	subject := moot.TargetOf(publication)
	comments, others := query.Kinds(moot.KindComment), []int{kindReaction, kindLabel, kindZap}
	return slices.Concat(
		comments.Tag("E", subject.ID).Filters(), comments.Refs("A", subject.Address).Filters(),
		query.Kinds(others...).Tag("e", subject.ID).Filters(),
		query.Kinds(append(others, moot.KindComment)...).Refs("a", subject.Address).Filters(),
		query.Kinds(KindTargeting).Authors(subject.Author).Filters())
}

// MembershipFilters asks for a user's follows, bookmarks and accepted badges, and for
// the deletions of those badges, which must not uncover their other form. It also asks for
// the lists that have the user, and their own lists and branches.
func MembershipFilters(user string) nostr.Filters {
	current, old := profileBadgesOf(user)
	return slices.Concat(query.Kinds(kindFollows, kindBookmarks).Authors(user).Filters(), hierarchy.ProfileBadgesFilters(user), query.DeletionsAt(current, old),
		query.Kinds(KindProfileList).Tag("p", user).Filters(), query.Kinds(KindProfileList, KindBranch).Authors(user).Filters())
}

// FormFilters asks for forms and the responses to them.
func FormFilters(forms ...moot.Address) nostr.Filters {
	return slices.Concat(query.At(forms...), query.Kinds(KindResponse).Refs("a", forms...).Filters())
}
