package hierarchy

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
)

// A State is a community as [Resolve] found it. It is safe for concurrent use.
// To keep one current, see [State.With] and package live.
type State struct {
	bestRanks func() map[string]int // found on first use
	community Community
	root      string // the community's address, as tags spell it
	sort      Sort
	badges    map[int]Badge
	authority authority
	roster    roster

	moderation []moderationEvent
	removed    map[target][]*nostr.Event // the content bans that hold
	bans       map[string][]*nostr.Event // all that hold, by the id or key that they ban
	moderated  map[string]bool           // the ids that any ban or report names
	warnings   map[target][]Report       // by id, or for an article by its address
	authors    map[string]string         // of the content, by id
	feed       []*nostr.Event

	// Of a plain community.
	approvals approvalIndex
	pending   []*nostr.Event
	replaced  map[string]bool // the ids of approved versions that outlive an edit

	core  *core.State
	input *input.Events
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
	for _, m := range s.moderation {
		if m.report == nil && s.judgeModeration(m) == "" {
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

// RankName returns what to call a key: "founder", "moderator", or the name of its
// rank's badge, which is untrusted text. It is "" for a stranger or a banned member.
func (s *State) RankName(key string) string {
	if s.roster.rank(key) == NoRank {
		return ""
	}
	return s.rankName(key)
}

func (s *State) rankName(key string) string {
	rank := s.roster.ranks[key].rank
	switch {
	case key == s.community.Author:
		return "founder"
	case rank == 0:
		return "moderator"
	}
	return s.nameOfRank(rank)
}

func (s *State) nameOfRank(rank int) string {
	return cmp.Or(s.badges[rank].Name, "rank "+strconv.Itoa(rank))
}

// MarshalJSON gives the community, its members and its bans, in a form that later
// releases only add to. The feed is in [State.Threads]. A state cannot be read back: keep its events.
func (s *State) MarshalJSON() ([]byte, error) {
	type member struct {
		PubKey   string `json:"pubkey"`
		Rank     int    `json:"rank"`
		RankName string `json:"rank_name"`
		Sponsor  string `json:"sponsor,omitempty"`
	}
	members := []member{}
	for _, m := range s.Members() {
		members = append(members, member{m.PubKey, m.Rank, s.RankName(m.PubKey), m.sponsor()})
	}
	c := s.community
	return json.Marshal(struct {
		Address     string       `json:"address"`
		Name        string       `json:"name"`
		Description string       `json:"description"`
		Sort        Sort         `json:"sort"`
		Definition  *nostr.Event `json:"definition"`
		Members     []member     `json:"members"`
		Banned      []string     `json:"banned"`
	}{s.root, c.Name, c.Description, s.sort, c.Event, members, append([]string{}, s.Banned()...)})
}

func (m Member) sponsor() string {
	if m.Award == nil {
		return ""
	}
	return m.Award.PubKey
}
