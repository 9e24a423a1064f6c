package communikey

import (
	"context"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
	"github.com/nostrmoot/moot/thread"
)

// These methods are the same in package hierarchy.

// Judge tells what would become of one more event, such as one that arrives live,
// without resolving again. For content it gives the item to show, in the feed or in a
// thread. For a list, award, targeting, ban or report it sets [Item.IsMeasure], tells
// whether that would count, and does not apply it. A publication whose targeting is
// not among the events is moot.ReasonUnrelated.
//
// It always verifies the event. The error is a moot.Reason, for errors.Is and errors.As.
func (s *State) Judge(ev *nostr.Event) (Item, error) {
	if s.core == nil {
		return Item{}, errUnresolved
	}
	v, err := s.core.Judge(ev)
	if err != nil {
		return Item{}, about(err, ev)
	}
	if v.Role == core.Post {
		item, _ := s.judgePost(ev, s.input.Later())
		return item, nil
	}
	return Item{Event: ev, IsMeasure: v.Role == core.Moderation || ev.Kind == KindBan}, nil
}

var errUnresolved = fmt.Errorf("%w: no community was resolved", ReasonNoSection)

// about names the event in a refusal that has no details.
func about(err error, ev *nostr.Event) error {
	if _, bare := err.(moot.Reason); bare { //nolint:errorlint // one that is wrapped has details
		return fmt.Errorf("%w: kind %d by %s", err, ev.Kind, wire.Quote(ev.PubKey))
	}
	return err
}

// Admit returns nil if a relay that serves only this community should store ev.
// Otherwise the error wraps a moot.Reason. It always verifies ev, and refuses what is
// expired or known to be deleted or replaced. It admits:
//
//   - anything by the community's own key;
//   - the lists, badges and forms that it names, and awards by those badges' issuers;
//   - moderators' bans and forms, and their verdicts on responses;
//   - content that a section accepts from its author, and targetings of such content;
//   - members' reports that name the community;
//   - responses to its forms, and zap receipts for its members or its feed;
//   - deletions by anyone who could have published one of those, now or earlier.
//
// With moot.AdmitProfiles it also admits members' profiles and relay lists, and with
// moot.Threads their reactions to the posts that are shown, and their reports of those.
//
// Content that is hidden, or by a banned key, or dated in the future, is refused.
//
// It judges by the events that were resolved, so call [State.With] after storing an event.
func (s *State) Admit(ev *nostr.Event) error {
	if s.core == nil {
		return errUnresolved
	}
	return about(s.core.Admit(ev), ev)
}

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
// A comment, reaction or report counts if a section lets its author write it, and it is not
// hidden. Where no section takes reactions or reports, those of any member count.
// None of these need name the community, but then [Load] fetches them only
// if given moot.Threads.
func (s *State) Threads(after thread.Cursor, n int) (thread.Page, error) {
	return s.core.Threads(after, n)
}

// Thread returns the whole thread that has the post with an id.
func (s *State) Thread(id string) (thread.Thread, bool) { return s.core.Thread(id) }

// Reports returns the moderators' queue: the posts that have reports and are still
// shown, the most lately reported first. A post leaves it when it is hidden, its
// author is banned, or its reports are deleted.
//
// A member's [ContentBan] that hides nothing, for want of authority, is a report here.
func (s *State) Reports() []thread.Post { return s.core.Reports() }

// Explain says why the post with an id is shown or hidden, or why a key is in or out.
// It can name only events that the state has, and many relays drop a deleted or replaced one.
func (s *State) Explain(idOrKey string) community.Explanation { return s.core.Explain(idOrKey) }

// Log returns the awards, revocations, bans and hidings of all who have or have had a say,
// newest first, whether or not they still count. A key that a version of a list adds
// is an award, and one that it drops is a revocation, as far as the state has those versions.
func (s *State) Log() []community.Entry { return s.core.Log(s.listChanges()) }

// Preview returns what signing a change would do, by resolving with it. It fails if the
// change cannot be built. [Load] need not fetch strangers' posts, so it may not know of
// all that a grant would show.
func (s *State) Preview(c Change) (community.Effect, error) {
	return s.core.Preview(c.state, c.steps())
}

// As returns what a key can do, in the form that package hierarchy has too.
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
	sign := func(ctx context.Context, signer nostr.Signer, opts ...moot.Option) ([]*nostr.Event, error) {
		return c.Sign(ctx, []nostr.Signer{signer}, opts...)
	}
	return core.Change{State: a.core, Steps: c.steps(), Obstacles: c.Remaining, Cautions: c.Warnings, Signer: sign}, nil
}

func (a actor) Report(post *nostr.Event, typ, reason string) (community.Change, error) {
	return a.common(a.State.Report(a.key, post, hierarchy.ReportType(typ), reason))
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
	badges, lists, err := a.own(member)
	if err != nil {
		return nil, err
	}
	if a.banned[a.key] {
		return nil, ReasonBanned
	}
	if published := slices.DeleteFunc(slices.Clone(lists), func(list moot.Address) bool { return a.lists[list] == nil }); len(published) > 0 && a.address.Kind == KindBranch {
		lists = published // the others are invitations
	}
	return a.common(a.grant(badges, slices.DeleteFunc(lists, a.isLaterPart), []string{member}))
}

func (a actor) Remove(member string) (community.Change, error) {
	badges, lists, err := a.own(member)
	if err != nil {
		return nil, err
	}
	c, err := a.revoke(a.community.Sections, badges, lists, []string{member})
	if err == nil && c.steps() == nil {
		err = ReasonNothingToUndo
	}
	return a.common(c, err)
}

// own returns the key's badges and lists.
func (a actor) own(member string) (badges, lists []moot.Address, err error) {
	if err := model.Join(a.checkActor(a.key), model.CheckKeys("member", member)); err != nil {
		return nil, nil, err
	}
	isOthers := func(address moot.Address) bool { return address.PubKey != a.key || a.isDeclined(Ref{Address: address}) }
	badges, lists = slices.DeleteFunc(a.community.badges(), isOthers), slices.DeleteFunc(a.community.lists(), isOthers)
	if len(badges)+len(lists) == 0 {
		err = fmt.Errorf("%w: it keeps no list or badge", moot.ReasonUntrusted)
	}
	return badges, lists, err
}
