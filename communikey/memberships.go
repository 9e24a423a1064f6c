package communikey

import (
	"maps"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Memberships lists the communities that a user follows, bookmarks or shows a badge
// of, and the branches that list them. It does not say what the user may publish there.
type Memberships struct {
	List []Membership // by address

	input *input.Events
}

// A Membership is a community and the user's ties to it.
type Membership struct {
	Community  Community
	Profile    Profile
	Followed   bool
	Bookmarked bool
	Badges     []moot.Address // that the user shows, holds, and the community lists
	// Listed says that the user owns this branch, or keeps or is on one of its lists. Anyone can list anyone.
	Listed bool
}

// Ignored returns the events that did not count, and why.
func (m *Memberships) Ignored() []moot.Rejection { return m.input.Ignored() }

// ResolveMemberships finds the communities among the keys that a user follows
// or bookmarks, and those whose badges they have accepted. private is from
// [DecryptPrivate], or zero for somebody else's view.
func ResolveMemberships(user string, private Private, events []*nostr.Event, opts ...moot.Option) (*Memberships, error) {
	if err := model.CheckKeys("user", user); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	ties := selectTies(in, user, private)
	result := &Memberships{input: in}
	wanted := ties.addresses()
	for _, ev := range in.Unverified() {
		if ev.Kind == KindBranch && (ev.PubKey == user || slices.ContainsFunc(ev.Tags, ties.isOwnList)) {
			wanted[moot.AddressOf(ev)] = true
		}
	}
	definitions := selectDefinitions(in, wanted)
	communities := make([]Community, 0, len(definitions))
	result.List = slices.Grow(result.List, len(definitions))
	for ev, c := range input.Each(in, definitions, ParseCommunity) {
		at, before := c.address(), c.address()
		if movedTo(addressOf(c.Author)) == at {
			before = addressOf(c.Author)
		}
		claimed := input.Set(slices.Concat(ties.badges[at], ties.badges[before])...)
		m := Membership{Community: c, Followed: ties.follows[at] || ties.follows[before], Bookmarked: ties.bookmarks[at] || ties.bookmarks[before]}
		m.Listed = c.Slug != "" && (c.Author == user || slices.ContainsFunc(ev.Tags, ties.isOwnList))
		for _, badge := range c.badges() {
			if claimed[badge] {
				m.Badges = append(m.Badges, badge)
			}
		}
		if m.Followed || m.Bookmarked || m.Listed || m.Badges != nil {
			result.List = append(result.List, m)
			communities = append(communities, c)
		} else {
			in.Reject(ev, moot.ReasonUnrelated, nil)
		}
	}
	for i, profile := range selectProfiles(in, communities...) {
		result.List[i].Profile = profile
	}
	return result, nil
}

// ties are what may be a user's communities.
type ties struct {
	follows, bookmarks map[moot.Address]bool
	badges             map[moot.Address][]moot.Address // held, by the community they claim
	lists              map[moot.Address]bool           // that have the user, and could be a branch's
}

func (t ties) addresses() map[moot.Address]bool {
	all := maps.Clone(t.follows)
	maps.Copy(all, t.bookmarks)
	for a := range t.badges {
		all[a] = true
	}
	return all
}

func (t ties) isOwnList(tag nostr.Tag) bool {
	if wire.At(tag, 0) != "a" {
		return false
	}
	list, _ := listRef.Read(tag)
	return t.lists[list.Address]
}

func selectTies(in *input.Events, user string, private Private) ties {
	list := func(kind int, secretKeys []string, secretBranches []moot.Address) map[moot.Address]bool {
		var tags nostr.Tags
		if ev := in.SelectAt(moot.Address{Kind: kind, PubKey: user}); ev != nil {
			tags = ev.Tags
		}
		keys, branches := listed(tags)
		all := input.Set(append(branches, secretBranches...)...)
		for _, key := range append(keys, secretKeys...) {
			all[addressOf(key)] = true
		}
		return all
	}
	t := ties{list(kindFollows, private.Follows, nil), list(kindBookmarks, private.Bookmarks, private.Branches), map[moot.Address][]moot.Address{}, map[moot.Address]bool{}}
	for _, ev := range in.Select(func(ev *nostr.Event) moot.Reason {
		if ev.Kind != KindProfileList {
			return moot.ReasonUnrelated
		}
		id, _, _ := strings.Cut(wire.Value(ev.Tags, "d"), "-")
		return input.WantIf(isKey(id) && (ev.PubKey == user || wire.Has(ev.Tags, "p", user)) && !wire.Has(ev.Tags, "status", statusDeclined))
	}) {
		t.lists[moot.AddressOf(ev)] = true
	}

	issuers := map[string]string{}
	for _, accepted := range selectAccepted(in, user) {
		issuers[accepted.Badge.String()] = accepted.Badge.PubKey
	}
	held := map[moot.Address]bool{}
	for ev, award := range input.Each(in, selectAwards(in, issuers), hierarchy.ParseAward) {
		if !slices.Contains(award.Recipients, user) {
			in.Reject(ev, moot.ReasonUnrelated, nil)
		} else if !held[award.Badge] {
			held[award.Badge] = true
			issuer := addressOf(award.Badge.PubKey)
			t.badges[issuer] = append(t.badges[issuer], award.Badge)
		}
	}
	for _, badge := range input.Parse(in, in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == hierarchy.KindBadge && held[moot.AddressOf(ev)])
	}), ParseBadge) {
		if claim := either(badge.Community, badge.Branch); !claim.IsZero() {
			t.badges[claim] = append(t.badges[claim], badge.Address())
		}
	}
	return t
}

// selectAccepted returns the badges that a user shows, in the newer of the two forms.
func selectAccepted(in *input.Events, user string) []hierarchy.AcceptedBadge {
	current, old := profileBadgesOf(user)
	forms := in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.PubKey == user && (moot.AddressOf(ev) == old || ev.Kind == current.Kind))
	})
	forms = slices.DeleteFunc(forms, func(ev *nostr.Event) bool {
		return in.WouldComeBack(ev, []moot.Address{current}, []moot.Address{old})
	})
	if len(forms) == 0 {
		return nil
	}
	for _, older := range forms[1:] {
		in.Reject(older, moot.ReasonSuperseded, nil)
	}
	for _, shown := range input.Each(in, forms[:1], hierarchy.ParseProfileBadges) {
		return shown.Badges
	}
	return nil
}

func profileBadgesOf(user string) (current, old moot.Address) {
	return moot.Address{Kind: hierarchy.KindProfileBadges, PubKey: user},
		moot.Address{Kind: hierarchy.KindOldProfileBadges, PubKey: user, Identifier: "profile_badges"}
}
