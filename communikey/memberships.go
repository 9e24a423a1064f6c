package communikey

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Memberships lists the communities that a user follows, bookmarks or shows a badge
// of. It does not say what the user may publish there.
type Memberships struct {
	List []Membership // by key

	input *input.Events
}

// A Membership is a community and the user's ties to it.
type Membership struct {
	Community  Community
	Profile    Profile
	Followed   bool
	Bookmarked bool
	Badges     []moot.Address // that the user shows, holds, and the community lists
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
	definitions := selectDefinitions(in, ties.keys())
	communities := make([]Community, 0, len(definitions))
	result.List = slices.Grow(result.List, len(definitions))
	for ev, c := range input.Each(in, definitions, ParseCommunity) {
		claimed := input.Set(ties.badges[c.Author]...)
		m := Membership{c, Profile{}, ties.follows[c.Author], ties.bookmarks[c.Author], nil}
		for _, badge := range c.badges() {
			if claimed[badge] {
				m.Badges = append(m.Badges, badge)
			}
		}
		if m.Followed || m.Bookmarked || m.Badges != nil {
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

// ties are the keys that may be a user's communities.
type ties struct {
	follows, bookmarks map[string]bool
	badges             map[string][]moot.Address // held, by the community they claim
}

func (t ties) keys() map[string]bool {
	keys := maps.Clone(t.follows)
	maps.Copy(keys, t.bookmarks)
	for key := range t.badges {
		keys[key] = true
	}
	return keys
}

func selectTies(in *input.Events, user string, private Private) ties {
	list := func(kind int, secret []string) map[string]bool {
		if ev := in.SelectAt(moot.Address{Kind: kind, PubKey: user}); ev != nil {
			secret = append(listedKeys(ev.Tags), secret...)
		}
		return input.Set(secret...)
	}
	t := ties{list(kindFollows, private.Follows), list(kindBookmarks, private.Bookmarks), map[string][]moot.Address{}}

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
			t.badges[award.Badge.PubKey] = append(t.badges[award.Badge.PubKey], award.Badge)
		}
	}
	for _, badge := range input.Parse(in, in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == hierarchy.KindBadge && held[moot.AddressOf(ev)])
	}), ParseBadge) {
		if badge.Community != "" {
			t.badges[badge.Community] = append(t.badges[badge.Community], badge.Address())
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
