package hierarchy

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
)

// A State is a community as [Resolve] found it. It is safe for concurrent use.
// To keep one current, see [State.With] and package live.
type State struct {
	community Community
	root      string // the community's address, as tags spell it
	sort      Sort
	badges    map[int]Badge
	authority authority
	roster    roster

	measures  []measure
	removed   map[target]bool
	moderated map[string]bool // the ids that any measure names
	warnings  map[target][]Report
	authors   map[string]string // of the content, by id
	feed      []*nostr.Event

	// Of a plain community.
	approvals approvalIndex
	pending   []*nostr.Event
	replaced  map[string]bool // the ids of approved versions that outlive an edit

	threads *core.Index
	input   *input.Events
	given   *input.Events // the same, without the posts taken from approvals
}

// A Member is a key and its place in the community.
type Member struct {
	PubKey string
	Rank   int
	// Award is what gives the rank: of several, the earliest. Its author is the
	// member's sponsor. It is nil for the founder and the moderators.
	Award *nostr.Event
}

// An Item is an entry of the feed. One with warnings belongs behind a click.
type Item struct {
	Event    *nostr.Event
	Warnings []Report // one key may have signed several
	// IsMeasure says that [State.Judge] was given an award, approval, ban or report,
	// which is not to be shown. It is false in the feed.
	IsMeasure bool
}

// Community returns a copy of the definition, ready to edit.
func (s *State) Community() Community {
	c, _ := ParseCommunity(s.community.Event)
	return c
}

// Badge returns the badge of a rank, if its definition was among the events.
func (s *State) Badge(rank int) (Badge, bool) {
	badge, err := ParseBadge(s.badges[rank].Event)
	return badge, err == nil
}

// Members returns those who belong and are not banned: the founder, then by rank and key.
// Without badges, that is the founder and the moderators.
func (s *State) Members() []Member {
	return slices.DeleteFunc(s.withBanned(), func(m Member) bool { return s.roster.banned[m.PubKey] })
}

// withBanned is Members and the banned.
func (s *State) withBanned() []Member {
	if len(s.roster.ranks) == 0 {
		return nil
	}
	return s.roster.ranks.members(s.community.Author)
}

// Member looks up one key. It reports false for a stranger or a banned member,
// whose Rank is then [NoRank].
func (s *State) Member(key string) (Member, bool) {
	if rank := s.roster.rank(key); rank != NoRank {
		return Member{key, rank, s.roster.ranks[key].award}, true
	}
	return Member{PubKey: key, Rank: NoRank}, false
}

// Banned returns the banned keys in order, whether or not they were members.
func (s *State) Banned() []string { return slices.Sorted(maps.Keys(s.roster.banned)) }

// Bans returns the member bans and content bans that hold, newest first. To
// rescind one, its author signs moot.Delete of it.
func (s *State) Bans() []*nostr.Event {
	var bans []*nostr.Event
	for _, m := range s.measures {
		if m.report == nil && s.judgeMeasure(m) == "" {
			bans = append(bans, m.event)
		}
	}
	return bans
}

// Feed returns the content to show, newest first, less what is banned. The
// community's [Sort] says whose content that is. It may be of any kind.
func (s *State) Feed() []Item {
	return s.items(input.Merge(s.feed, s.input.AddedWith(""), input.Itself))
}

func (s *State) items(events []*nostr.Event) []Item {
	items := make([]Item, len(events))
	for i, ev := range events {
		items[i] = s.item(ev)
	}
	return items
}

// Ignored returns the events that did not count, and why.
func (s *State) Ignored() []moot.Rejection {
	return slices.DeleteFunc(s.threads.WithoutCounted(s.input.Ignored()), func(r moot.Rejection) bool {
		return r.Reason == moot.ReasonSuperseded && s.replaced[r.Event.ID]
	})
}

// UnaskedRelays returns the relays that the community names and [Load] did not ask.
// They may hold events that the state lacks; see relays.Client.Discover. It is nil
// if the events did not come from relays.
func (s *State) UnaskedRelays() []string {
	var urls []string
	for _, relay := range s.community.Relays {
		urls = append(urls, relay.URL)
	}
	return s.input.Unasked(urls)
}

// Chain returns why a key has its rank: a founder or moderator, each sponsor
// below them, and last the key itself. It may pass through banned members, and
// end in one. It is nil for a key that no award admits.
func (s *State) Chain(key string) []Member {
	var chain []Member
	for grant, ok := s.roster.ranks[key]; ok; grant, ok = s.roster.ranks[key] {
		chain = append(chain, Member{key, grant.rank, grant.award})
		if grant.award == nil {
			break
		}
		key = grant.award.PubKey
	}
	slices.Reverse(chain)
	return chain
}
