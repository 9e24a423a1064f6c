package hierarchy

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ReasonNothingToUndo is a key that has signed no such ban or award.
const ReasonNothingToUndo moot.Reason = "has signed nothing to undo"

// A Change is what one key must sign to do something. The methods of [State] that
// return one fail with a moot.Reason if the key cannot do it.
type Change struct {
	Author string
	Models []moot.Model // to publish in this order
	// Remaining are others' events that still have the effect that the change is to
	// end: the bans that keep a key out, or the awards that keep a member in.
	Remaining []*nostr.Event

	after *nostr.Event // the author's newest deletion
}

// Sign signs the models. It refuses any signer but the author. The events are dated
// after the author's last deletion, so that one which repeats a deleted event is new.
func (c Change) Sign(ctx context.Context, signer nostr.Signer, opts ...moot.Option) (events []*nostr.Event, err error) {
	for _, m := range c.Models {
		ev, err := moot.Sign(ctx, signer, m, append(slices.Clip(opts), moot.After(c.after))...)
		if err != nil {
			return nil, err
		}
		if ev.PubKey != c.Author {
			return nil, fmt.Errorf("%w: the change is for %s to sign", moot.ErrNotAuthor, wire.Quote(c.Author))
		}
		events = append(events, ev)
	}
	return events, nil
}

func (s *State) change(key string, models ...moot.Model) Change {
	c := Change{Author: key, Models: models}
	for ev := range s.input.UnverifiedBy(key) {
		// Within the skew, a forgery can do no harm.
		if ev.Kind == moot.KindDeletion && !input.IsFuture(ev.CreatedAt, s.input.Later()) && (c.after == nil || ev.CreatedAt > c.after.CreatedAt) {
			c.after = ev
		}
	}
	return c
}

// Award gives a rank to the recipients, with an award for each, so that each can be revoked alone.
func (s *State) Award(key string, rank int, recipients ...string) (Change, error) {
	if err := model.Join(model.CheckKeys("recipients", recipients...), s.CanAward(key, rank)); err != nil {
		return Change{}, err
	}
	c := s.change(key)
	for _, recipient := range recipients {
		c.Models = append(c.Models, s.community.Award(rank, recipient))
	}
	return c, nil
}

// Report puts a warning on a post.
func (s *State) Report(key string, post *nostr.Event, typ ReportType, reason string) (Change, error) {
	if err := model.Join(model.CheckKeys("key", key), wire.CheckSize(post)); err != nil {
		return Change{}, err
	}
	if refusal := s.roster.mayTakePart(key); refusal != "" {
		return Change{}, refusal
	}
	r := Report{Community: s.community.Address(), EventID: post.ID, Offender: post.PubKey, Type: typ, Reason: reason}
	return s.change(key, r), r.Validate()
}

// BanPost takes a post out of the feed.
func (s *State) BanPost(key string, post *nostr.Event, reason string) (Change, error) {
	if err := wire.CheckSize(post); err != nil {
		return Change{}, err
	}
	if err := s.CanBan(key, post.PubKey); err != nil {
		return Change{}, err
	}
	return s.change(key, ContentBan{Community: s.community.Address(), EventID: post.ID, Offender: post.PubKey, Reason: reason}), nil
}

// Ban removes a key, and hides its posts. Those whom it admitted stay.
func (s *State) Ban(key, offender, reason string) (Change, error) {
	if err := s.CanBan(key, offender); err != nil {
		return Change{}, err
	}
	if s.sort != SortRanked {
		return Change{}, ReasonNoMemberBans
	}
	return s.change(key, MemberBan{Community: s.community.Address(), Offender: offender, Reason: reason}), nil
}

// BanWithDependents is [State.Ban] of a key and of everyone who is a member only through it.
func (s *State) BanWithDependents(key, offender, reason string) (Change, error) {
	c, err := s.Ban(key, offender, reason)
	if err != nil {
		return Change{}, err
	}
	// By rank and not by who is in, since the offender's own bans end with this one.
	after := s.authority.without(func(award *nostr.Event) bool { return award.PubKey == offender }).ranks()
	for _, m := range s.withBanned() {
		if _, stays := after[m.PubKey]; !stays {
			c.Models = append(c.Models, MemberBan{Community: s.community.Address(), Offender: m.PubKey, Reason: reason})
		}
	}
	return c, nil
}

// Unban deletes the key's own bans of an offender, given by public key, or of a
// post, given by id. Only a ban's author can, so others' bans may remain.
func (s *State) Unban(key, offenderOrPost string) (Change, error) {
	if err := model.Join(model.CheckKeys("key", key), model.CheckKeys("offender or post", offenderOrPost)); err != nil {
		return Change{}, err
	}
	var own, others []*nostr.Event
	for _, m := range s.measures {
		switch {
		case m.report != nil || cmp.Or(m.target.id, m.target.author) != offenderOrPost:
		case m.event.PubKey == key:
			own = append(own, m.event)
		case s.judgeMeasure(m) == "":
			others = append(others, m.event)
		}
	}
	if own == nil {
		return Change{Remaining: others}, ReasonNothingToUndo
	}
	return Change{Author: key, Models: []moot.Model{moot.Delete(own...)}, Remaining: others}, nil
}

// Remove revokes the key's own awards to a member. Others who share such an award
// first get a new one. Those who depend on the member leave with them, unless
// another's award keeps the member in; see [State.Dependents].
func (s *State) Remove(key, member string) (Change, error) {
	if err := model.Join(model.CheckKeys("key", key), model.CheckKeys("member", member)); err != nil {
		return Change{}, err
	}
	if held, ok := s.roster.ranks[member]; !ok {
		return Change{}, ReasonNotMember
	} else if held.award == nil {
		return Change{}, fmt.Errorf("%w: the definition, and no award, gives rank 0", ReasonRankTooLow)
	}
	c := s.change(key)
	var own []*nostr.Event
	for _, level := range s.authority.levels {
		for _, ev := range level.awards {
			switch {
			case !wire.Has(ev.Tags, "p", member):
			case ev.PubKey == key:
				own = append(own, ev)
			case s.judgeAward(ev) == "":
				c.Remaining = append(c.Remaining, ev)
			}
		}
	}
	// An award by someone whom the member admitted falls with them.
	after := s.authority.without(func(ev *nostr.Event) bool { return ev.PubKey == key && wire.Has(ev.Tags, "p", member) }).ranks()
	c.Remaining = slices.DeleteFunc(c.Remaining, func(ev *nostr.Event) bool {
		rank, _ := s.authority.rankOf(ev)
		return after.mayAward(ev.PubKey, rank) != ""
	})
	slices.SortFunc(own, wire.NewestFirst)
	slices.SortFunc(c.Remaining, wire.NewestFirst)
	if own == nil {
		return Change{Remaining: c.Remaining}, ReasonNothingToUndo
	}
	for _, ev := range own {
		award, _ := ParseAward(ev) // it names the member, so it can be read
		for _, other := range slices.DeleteFunc(award.Recipients, func(recipient string) bool { return recipient == member }) {
			c.Models = append(c.Models, Award{Badge: award.Badge, Recipients: []string{other}})
		}
	}
	c.Models = append(c.Models, moot.Delete(own...))
	return c, nil
}
