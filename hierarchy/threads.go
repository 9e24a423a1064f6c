package hierarchy

import (
	"cmp"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/thread"
)

// Threads returns the feed as threads, at most n from a cursor on. After the first
// call, a page costs its own size. The error is moot.ErrInvalid, for a bad cursor or size.
//
// Members' reactions count, and without badges anyone's. Most name only the post,
// and [Load] fetches those only if given moot.Threads.
func (s *State) Threads(after thread.Cursor, n int) (thread.Page, error) {
	return s.threads.Page(after, n)
}

// Thread returns the whole thread that has the post with an id.
func (s *State) Thread(id string) (thread.Thread, bool) { return s.threads.Thread(id) }

// Reports returns the moderators' queue: the posts that have reports and are still
// shown, the most lately reported first. A post leaves it when it or its author is
// banned, or its reports are deleted.
func (s *State) Reports() []thread.Post { return s.threads.Reported() }

func (s *State) newThreads() *core.Index {
	return core.New(core.Community{Input: s.input, Feed: func() []*nostr.Event { return s.feed }, Counts: s.responseCounts})
}

func (s *State) responseCounts(ev *nostr.Event) bool {
	switch ev.Kind {
	case nostr.KindReaction:
		return (s.sort != SortRanked || s.roster.mayTakePart(ev.PubKey) == "") && !s.removed[target{ev.ID, ev.PubKey}]
	case KindModeration:
		return s.roster.mayTakePart(ev.PubKey) == "" && s.isTagged(ev) && !isBan(ev)
	}
	return false // a reply names the community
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
	return cmp.Or(s.badges[rank].Name, "rank "+strconv.Itoa(rank))
}
