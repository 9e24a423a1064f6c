package communikey

import (
	"slices"
	"strconv"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/thread"
)

// Threads returns the feed as threads, at most n from a cursor on. After the first
// call, a page costs its own size. The error is moot.ErrInvalid, for a bad cursor or size.
//
// A comment counts if a section lets its author write it, and it is not hidden.
// Reactions and reports count from members: those whom any section admits, unless
// banned. None of these need name the community, but then [Load] fetches them only
// if given moot.Threads.
func (s *State) Threads(after thread.Cursor, n int) (thread.Page, error) {
	return s.threads.Page(after, n)
}

// Thread returns the whole thread that has the post with an id.
func (s *State) Thread(id string) (thread.Thread, bool) { return s.threads.Thread(id) }

// Reports returns the moderators' queue: the posts that have reports and are still
// shown, the most lately reported first. A post leaves it when it is hidden, its
// author is banned, or its reports are deleted.
//
// A member's [ContentBan] that hides nothing, for want of authority, is a report here.
func (s *State) Reports() []thread.Post { return s.threads.Reported() }

func (s *State) newThreads() *core.Index {
	return core.New(core.Community{Input: s.input, Feed: s.feedEvents, Counts: s.responseCounts})
}

func (s *State) feedEvents() []*nostr.Event {
	events := make([]*nostr.Event, len(s.feed))
	for i, item := range s.feed {
		events[i] = item.Event
	}
	return events
}

func (s *State) responseCounts(ev *nostr.Event) bool {
	return (ev.Kind == moot.KindComment || ev.Kind == kindReaction || s.isReport(ev)) && s.judgeResponse(ev) == ""
}

// judgeResponse judges a comment, reaction or report, whatever it is about.
func (s *State) judgeResponse(ev *nostr.Event) moot.Reason {
	_, reason := s.sectionsByTag(ev, s.postOf(ev, !s.sentElsewhere(ev, nil)))
	if ev.Kind == moot.KindComment || reason == ReasonHidden {
		return reason
	}
	return s.isMember(ev.PubKey)
}

// isReport reports whether ev objects to an event, and is no ban that counts.
func (s *State) isReport(ev *nostr.Event) bool {
	return ev.Kind == KindBan && wire.Has(ev.Tags, "e") && s.judgeBan(ev) != ""
}

func (s *State) isNamedBy(ev *nostr.Event) bool {
	return wire.Has(ev.Tags, "h", s.community.Author) || addressedCommunity(ev.Tags) == s.community.Author
}

// showsSubjectOf reports whether a response is to a post that is shown. For a
// comment that is the first post of its thread.
func (s *State) showsSubjectOf(ev *nostr.Event) bool {
	if ev.Kind != moot.KindComment {
		return s.threads.HasTargetOf(ev)
	}
	c, err := moot.ParseComment(ev)
	root := nostr.Tags{{"e", c.Root.ID}, {"a", c.Root.Address.String()}, {"k", strconv.Itoa(c.Root.Kind)}}
	return err == nil && s.threads.HasTargetOf(&nostr.Event{Tags: root})
}

// isLeftOutOfFeed reports whether a reason still lets a response count in the threads.
func isLeftOutOfFeed(reason moot.Reason) bool {
	return slices.Contains([]moot.Reason{moot.ReasonUnrelated, ReasonNoSection, ReasonNotListed, ReasonNoBadge, ReasonListMissing, ReasonExclusive}, reason)
}

// Ignored returns the events that did not count, and why.
func (s *State) Ignored() []moot.Rejection {
	queued := sync.OnceValue(func() map[string]bool {
		ids := map[string]bool{}
		for _, post := range s.Reports() {
			for _, report := range post.Reports {
				ids[report.ID] = true
			}
		}
		return ids
	})
	// Reactions and reports count even where no section takes them.
	return slices.DeleteFunc(s.threads.WithoutCounted(s.input.Ignored()), func(r moot.Rejection) bool {
		switch ev := r.Event; {
		case !isLeftOutOfFeed(r.Reason):
			return false
		case ev.Kind == kindReaction:
			return s.responseCounts(ev) && !s.input.IsFuture(ev) && s.showsSubjectOf(ev)
		default:
			return ev.Kind == KindBan && queued()[ev.ID]
		}
	})
}
