package communikey

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/above/query"
)

// CommunityFilters asks for the definitions and profiles of communities.
func CommunityFilters(communities ...string) nostr.Filters {
	return query.Kinds(KindCommunity, kindProfile).Authors(communities...).Filters()
}

// AccessFilters asks for a community's lists and their deletions, its badges,
// and the awards of those by their issuers. Follow it with moot.DeletionFilters.
func AccessFilters(c Community) nostr.Filters {
	// A relay that has honoured a deletion gives no list by which to ask for it.
	deletions := fromOwners(moot.KindDeletion, c.lists())
	return slices.Concat(query.At(slices.Concat(c.lists(), c.namedBadges())...), deletions.Filters(), awardQuery(c.badges()).Filters())
}

func awardQuery(badges []moot.Address) query.Query { return fromOwners(hierarchy.KindAward, badges) }

// fromOwners asks for what the authors of the addresses say about them.
func fromOwners(kind int, addresses []moot.Address) query.Query {
	owners := make([]string, len(addresses))
	for i, a := range addresses {
		owners[i] = a.PubKey
	}
	return query.Kinds(kind).Authors(owners...).Refs("a", addresses...)
}

// FeedFilters asks for what names the community, from those whom each section
// admits, and for the targetings. Give those to [PublicationFilters].
//
// relay is where the filters will go, or empty. For one that the community
// marks as enforced they leave out the authors.
func (s *State) FeedFilters(relay string) nostr.Filters {
	key, sections := s.community.Author, s.community.Sections
	enforced := slices.Contains(s.community.Relays, Relay{relay, true})
	from := func(q query.Query, sections ...Section) nostr.Filters {
		if keys, open := s.everyone(sections...); !open && !enforced {
			q = q.Authors(slices.Collect(maps.Keys(keys))...)
		}
		return q.Filters()
	}
	targetings := query.Kinds(KindTargeting)
	filters := slices.Concat(from(targetings.Tag("p", key), sections...), from(targetings.Tag("h", key), sections...))
	for _, section := range sections {
		var kinds []int
		for _, k := range section.Kinds {
			kinds = append(kinds, k.Kind)
		}
		filters = append(filters, from(query.Kinds(kinds...).Tag("h", key), section)...)
	}
	anything := query.AnyKind().Tag("h", key)
	if len(sections) > 0 {
		anything = anything.Authors(key) // who needs no section
	}
	return append(filters, anything.Filters()...)
}

// loadFilters is [State.FeedFilters] with one list of authors for all sections.
// own is for the community's key, which needs no section.
func (s *State) loadFilters() (targetings, content, own nostr.Filters) {
	key, sections := s.community.Author, s.community.Sections
	admitted := query.AnyKind()
	if keys, open := s.everyone(sections...); !open {
		admitted = admitted.Authors(slices.Collect(maps.Keys(keys))...)
	}
	shared := admitted.OfKinds(KindTargeting)
	targetings = slices.Concat(shared.Tag("p", key).Filters(), shared.Tag("h", key).Filters())
	if len(sections) == 0 {
		return targetings, admitted.Tag("h", key).Filters(), nil
	}
	var kinds []int
	for _, section := range sections {
		for _, k := range section.Kinds {
			kinds = append(kinds, k.Kind)
		}
	}
	return targetings, admitted.OfKinds(kinds...).Tag("h", key).Filters(), query.AnyKind().Authors(key).Tag("h", key).Filters()
}

// PublicationFilters asks for what the targetings among events point to.
// Anyone can sign a targeting, so none can make it ask for a key's history.
func PublicationFilters(events []*nostr.Event) nostr.Filters {
	var ids, authors, slugs []string
	var addresses []moot.Address
	var kinds []int
	untitled := map[int][]string{} // authors by kind
	for _, ev := range events {
		g, err := ParseTargeting(ev)
		switch r := g.reference(); {
		case err != nil:
		case r.id != "":
			ids = append(ids, r.id)
		case r.author != "":
			authors, slugs, kinds = append(authors, r.author), append(slugs, r.slug), append(kinds, g.Publication.Kind)
		case nostr.IsAddressableKind(r.address.Kind) && r.address.Identifier == "":
			untitled[r.address.Kind] = append(untitled[r.address.Kind], r.address.PubKey)
		case hasAddress(r.address.Kind):
			addresses = append(addresses, r.address)
		}
	}
	filters := slices.Concat(
		query.AnyKind().IDs(ids...).Filters(),
		query.At(addresses...),
		query.Kinds(kinds...).Authors(authors...).Tag("h", slugs...).Filters())
	// For these query.At would ask for all that the author has of the kind.
	for _, kind := range slices.Sorted(maps.Keys(untitled)) {
		for _, f := range query.Kinds(kind).Authors(untitled[kind]...).Filters() {
			f.Tags = nostr.TagMap{"d": {""}}
			filters = append(filters, f)
		}
	}
	return filters
}

// DiscussionFilters asks for the comments, reactions, labels and zaps on a
// publication, and for its author's targetings.
func DiscussionFilters(publication *nostr.Event) nostr.Filters {
	subject := moot.TargetOf(publication)
	comments, others := query.Kinds(moot.KindComment), query.Kinds(kindReaction, kindLabel, kindZap)
	return slices.Concat(
		comments.Tag("E", subject.ID).Filters(), comments.Refs("A", subject.Address).Filters(),
		others.Tag("e", subject.ID).Filters(), others.Refs("a", subject.Address).Filters(),
		query.Kinds(KindTargeting).Authors(subject.Author).Filters())
}

// MembershipFilters asks for a user's follows, bookmarks and accepted badges.
func MembershipFilters(user string) nostr.Filters {
	return slices.Concat(query.Kinds(kindFollows, kindBookmarks).Authors(user).Filters(), hierarchy.ProfileBadgesFilters(user))
}

// FormFilters asks for forms and the responses to them.
func FormFilters(forms ...moot.Address) nostr.Filters {
	return slices.Concat(query.At(forms...), query.Kinds(KindResponse).Refs("a", forms...).Filters())
}
