package hierarchy

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/thread"
)

// These methods are the same for a Communikey.

// Judge tells what would become of one more event, such as one that arrives
// live, without resolving again. For content it gives the item to show, in the feed or in a thread.
// For an
// award, approval, ban or report it tells whether it would hold, and does not
// apply it. A post that awaits approval is [ReasonNotApproved].
//
// It always verifies the event. The error is a moot.Reason, for errors.Is and errors.As.
func (s *State) Judge(ev *nostr.Event) (Item, error) {
	v, err := s.resolved().Judge(ev)
	if err != nil {
		return Item{}, err
	}
	item := s.item(ev)
	item.IsMeasure = v.Role == core.Moderation || ev.Kind == KindModeration
	return item, nil
}

// resolved lets the zero State judge as a community that has nobody in it.
func (s *State) resolved() *core.State {
	if s.core != nil {
		return s.core
	}
	empty := &State{input: input.New(nil, nil), sort: SortRanked}
	return core.New(empty.input, rules{empty})
}

// Admit is the write policy of a relay that serves this community alone. It
// returns nil for what [State.Judge] accepts, unless its author is banned, and
// for what the community depends on: its definition, its badges, and deletions
// by anyone who has had a rank or written to the community. Otherwise the error is a
// moot.Reason. Call [State.With] after storing an event.
//
// With moot.AdmitProfiles it admits members' profiles, and with moot.Threads the
// reactions, reports and replies that name only a post.
//
// Without badges anyone may have posted since the state was resolved, so it admits
// anyone's deletion, if that is small. It also admits a post that awaits approval.
func (s *State) Admit(ev *nostr.Event) error { return s.resolved().Admit(ev) }

// With returns the state that [Resolve] would give for the same events and options
// and these further events. It leaves s as it is. It always verifies the events,
// and passes over forgeries and those that s has.
//
// For ordinary posts it costs about as much as verifying them, since the two states
// share the rest. For an event that bears on others, such as a ban, it resolves again.
func (s *State) With(events ...*nostr.Event) (*State, error) {
	next, err := s.core.With(events...)
	if err != nil {
		return nil, err
	}
	return stateOf(next), nil
}

func stateOf(c *core.State) *State { return c.Rules.(rules).State }

// Ignored returns the events that did not count, and why.
func (s *State) Ignored() []moot.Rejection { return s.core.Ignored() }

// Threads returns the feed as threads, at most n from a cursor on. After the first
// call, a page costs its own size. The error is moot.ErrInvalid, for a bad cursor or size.
//
// Members' reactions and reports count, and without badges anyone's reactions. In a plain
// community so do the moderators' replies; see [OpenReplies]. Most of these name only the
// post, and [Load] fetches those only if given moot.Threads.
func (s *State) Threads(after thread.Cursor, n int) (thread.Page, error) {
	return s.core.Threads(after, n)
}

// Thread returns the whole thread that has the post with an id.
func (s *State) Thread(id string) (thread.Thread, bool) { return s.core.Thread(id) }

// Reports returns the moderators' queue: the posts that have reports and are still
// shown, the most lately reported first. A post leaves it when it or its author is
// banned, or its reports are deleted.
func (s *State) Reports() []thread.Post { return s.core.Reports() }

// Explain says why the post with an id is shown or hidden, or why a key is in or out.
// It can name only events that the state has, and many relays drop a deleted one.
func (s *State) Explain(idOrKey string) community.Explanation { return s.core.Explain(idOrKey) }

// Log returns the awards, revocations, bans and hidings of all who have or have had
// a rank, newest first, whether or not they still count.
func (s *State) Log() []community.Entry { return s.core.Log(nil) }

// Preview returns what signing a change would do, by resolving with it. It fails if
// the change cannot be built.
func (s *State) Preview(c Change) (community.Effect, error) {
	return s.core.Preview(c.state, c.steps())
}

// As returns what a key can do, in the form that a Communikey has too.
func (s *State) As(key string) community.Actor { return actor{s, key} }

var _ community.State = (*State)(nil)

type actor struct {
	*State
	key string
}

func (a actor) common(c Change, err error) (community.Change, error) {
	if err != nil {
		return nil, err
	}
	return core.Change{State: a.core, Steps: c.steps(), Obstacles: c.Remaining, Cautions: c.Warnings, Signer: c.Sign}, nil
}

func (a actor) Report(post *nostr.Event, typ, reason string) (community.Change, error) {
	return a.common(a.State.Report(a.key, post, ReportType(typ), reason))
}

func (a actor) BanPost(post *nostr.Event, reason string) (community.Change, error) {
	return a.common(a.State.BanPost(a.key, post, reason))
}

func (a actor) Ban(offender, reason string) (community.Change, error) {
	return a.common(a.State.Ban(a.key, offender, reason))
}

func (a actor) Unban(offenderOrPost string) (community.Change, error) {
	return a.common(a.State.Unban(a.key, offenderOrPost))
}

func (a actor) Add(member string) (community.Change, error) {
	weakest := 1
	if levels := a.authority.levels; len(levels) > 0 {
		weakest = levels[len(levels)-1].rank
	}
	return a.common(a.Award(a.key, weakest, member))
}

func (a actor) Remove(member string) (community.Change, error) {
	return a.common(a.State.Remove(a.key, member))
}
