package hierarchy

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Memberships is the communities that a user belongs to.
type Memberships struct {
	// List is ordered by name. Anyone can found a community and admit anyone to
	// it, so being listed does not mean that the user agreed.
	List []Membership

	input *input.Events
}

// A Membership is a community and the user's rank in it.
type Membership struct {
	Community Community
	Rank      int
}

// Ignored returns the events that did not count, and why.
func (m *Memberships) Ignored() []moot.Rejection { return m.input.Ignored() }

// ResolveMemberships finds the communities that user founded, moderates or
// holds a rank in, less those that banned them. In a community without badges,
// only the founder and the moderators belong; see [Bookmarks] for those who follow one.
func ResolveMemberships(user string, events []*nostr.Event, opts ...moot.Option) (*Memberships, error) {
	if err := model.CheckKeys("user", user); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	definitions, communities := selectCandidates(in, user)
	badges, roots := map[string]bool{}, map[string]bool{}
	for _, c := range communities {
		roots[c.Address().String()] = true
		for _, badge := range c.badges() {
			badges[badge.String()] = true
		}
	}

	awards := map[string][]*nostr.Event{}
	for _, ev := range in.SelectUnsorted(func(ev *nostr.Event) moot.Reason { return input.WantIf(badges[claimedBadge(ev)]) }) {
		awards[claimedBadge(ev)] = append(awards[claimedBadge(ev)], ev)
	}
	isRoot := func(tag nostr.Tag) bool { return wire.At(tag, 0) == "A" && roots[wire.At(tag, 1)] }
	bans := map[string][]moderationEvent{}
	for _, m := range input.Parse(in, in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindModeration && isBan(ev) && !namesEvent(ev) && slices.ContainsFunc(ev.Tags, isRoot))
	}), parseModeration) {
		for _, tag := range m.event.Tags {
			if isRoot(tag) {
				bans[tag[1]] = append(bans[tag[1]], m)
			}
		}
	}

	result := &Memberships{input: in}
	work := newWorkLimit(awards)
	for _, i := range ownBadgesFirst(communities) {
		c := communities[i]
		if c.isLeader(user) {
			result.List = append(result.List, Membership{c, 0})
			continue
		}
		l := newAuthority(c)
		if err := work.spend(l); err != nil {
			in.Reject(definitions[i], moot.ReasonUnreadable, err)
			continue
		}
		for badge, level := range l.byBadge {
			l.levels[level].awards = append(l.levels[level].awards, awards[badge]...)
		}
		if in.Options().BansVoidAwards {
			l = l.voidedBy(bans[c.Address().String()])
		}
		r := applyBans(l.ranks(), bans[c.Address().String()])
		if reason := r.mayTakePart(user); reason != "" {
			in.Reject(definitions[i], reason, nil)
		} else {
			result.List = append(result.List, Membership{c, r.rank(user)})
		}
	}
	slices.SortFunc(result.List, func(a, b Membership) int {
		// Not by Address, which would search the tags in every comparison.
		x, y := &a.Community, &b.Community
		return cmp.Or(strings.Compare(x.Name, y.Name), strings.Compare(x.Author, y.Author), strings.Compare(x.Slug, y.Slug))
	})
	return result, nil
}

func (c Community) isLeader(key string) bool {
	return key == c.Author || slices.Contains(c.Moderators, key)
}

// awardsDecide reports whether awards and bans have any bearing on a key's rank.
func (c Community) awardsDecide(key string) bool { return len(c.Tiers) > 0 && !c.isLeader(key) }

// selectCandidates selects the communities that name the user, or a badge that
// somebody claims to have awarded them.
func selectCandidates(in *input.Events, user string) (definitions []*nostr.Event, communities []Community) {
	held := map[string]bool{}
	for _, ev := range in.Unverified() {
		if badge := claimedBadge(ev); badge != "" && wire.Has(ev.Tags, "p", user) {
			held[badge] = true
		}
	}
	concernsUser := func(tag nostr.Tag) bool {
		return len(tag) > 1 && (tag[0] == "p" && tag[1] == user || tag[0] == "a" && held[tag[1]])
	}
	selected := in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindCommunity && (ev.PubKey == user || slices.ContainsFunc(ev.Tags, concernsUser)))
	})
	for ev, c := range input.Each(in, selected, ParseCommunity) {
		definitions, communities = append(definitions, ev), append(communities, c)
	}
	return definitions, communities
}
