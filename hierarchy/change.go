package hierarchy

import (
	"context"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ReasonNothingToUndo is a key that has signed no such ban or award.
const ReasonNothingToUndo moot.Reason = "has signed nothing to undo"

// A Change is what one key must sign to do something. The methods of [State] that
// return one fail with a moot.Reason if the key cannot do it. [State.Preview] tells what it would do.
type Change struct {
	Author string
	Models []moot.Model // to publish in this order
	// Remaining are the events that keep the change from having its effect, newest first:
	// the bans that keep a key out or a post hidden, or the awards that keep a member in or at a rank.
	Remaining []*nostr.Event
	// Warnings say why a relay may refuse it.
	Warnings []string

	state *core.State
}

func (c Change) steps() []core.Step { return core.Steps(c.Author, c.Models...) }

// Sign signs the models. It refuses any signer but the author. An event that would repeat a
// deleted one is dated a second later. A large change is spread over some seconds, so that
// it can be loaded back from a relay a page at a time.
func (c Change) Sign(ctx context.Context, signer nostr.Signer, opts ...moot.Option) (events []*nostr.Event, err error) {
	if !wire.IsNil(signer) && len(c.Models) > 0 {
		if key, err := signer.GetPublicKey(ctx); err != nil {
			return nil, fmt.Errorf("asking the signer for its key: %w", err)
		} else if key != c.Author {
			return nil, fmt.Errorf("%w: the change is for %s to sign", moot.ErrNotAuthor, wire.Quote(c.Author))
		}
	}
	return c.state.Sign(ctx, c.steps(), map[string]nostr.Signer{c.Author: signer}, opts)
}

func (s *State) change(key string, models ...moot.Model) Change {
	return Change{Author: key, Models: models, Warnings: core.Warnings(core.Steps(key, models...)), state: s.core}
}

// after returns the state as it would be once a key has signed the models.
func (s *State) after(key string, models []moot.Model) *State {
	return stateOf(s.core.Outcome(core.Steps(key, models...)))
}

// Award gives a rank to the recipients, with an award for each, so that each can be revoked
// alone. Remaining has the bans that keep any of them out.
func (s *State) Award(key string, rank int, recipients ...string) (Change, error) {
	if err := model.Join(model.CheckKeys("recipients", recipients...), s.CanAward(key, rank)); err != nil {
		return Change{}, err
	}
	var awards []moot.Model
	for _, recipient := range recipients {
		awards = append(awards, s.community.Award(rank, recipient))
	}
	c, after := s.change(key, awards...), s.after(key, awards)
	for _, recipient := range recipients {
		c.Remaining = append(c.Remaining, after.bans[recipient]...)
	}
	c.Remaining = core.Signed(c.Remaining)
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
	if a := moot.AddressOf(post); !a.IsZero() { // so that it outlives an edit
		r.Extra = nostr.Tags{{"a", a.String()}}
	}
	return s.change(key, r), r.Validate()
}

// CanBan returns nil if key may ban offender or their content, or else a
// moot.Reason with details. A malformed key is moot.ErrInvalid. Without badges
// it speaks of content only, since a [MemberBan] has no effect there.
func (s *State) CanBan(key, offender string) error {
	if err := model.Join(model.CheckKeys("key", key), model.CheckKeys("offender", offender)); err != nil {
		return err
	}
	if reason := s.roster.mayTakePart(key); reason != "" {
		return reason
	}
	if reason := s.roster.mayBan(key, offender); reason != "" {
		return fmt.Errorf("%w: rank %d cannot ban rank %d", reason, s.roster.rank(key), s.roster.ranks[offender].rank)
	}
	return nil
}

// BanPost takes a post out of the feed. Of an article it takes every version, but for one
// that is approved by its id.
func (s *State) BanPost(key string, post *nostr.Event, reason string) (Change, error) {
	if err := wire.CheckSize(post); err != nil {
		return Change{}, err
	}
	if err := s.CanBan(key, post.PubKey); err != nil {
		return Change{}, err
	}
	b := ContentBan{Community: s.community.Address(), EventID: post.ID, Offender: post.PubKey, Reason: reason}
	if a := moot.AddressOf(post); !a.IsZero() {
		b.Extra = nostr.Tags{{"a", a.String()}}
	}
	return s.change(key, b), nil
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

// BanWithDependents is [State.Ban] of a key and of everyone whom it has admitted, and so
// on down, who is a member only through it and other banned keys.
func (s *State) BanWithDependents(key, offender, reason string) (Change, error) {
	c, err := s.Ban(key, offender, reason)
	if err != nil {
		return Change{}, err
	}
	// By rank and not by who is in, since the offender's own bans end with this one.
	after := s.authority.without(func(award *nostr.Event) bool { return award.PubKey == offender || s.roster.banned[award.PubKey] }).ranks()
	below := input.Set(offender)
	for _, level := range s.authority.levels {
		for _, award := range level.awards {
			if below[award.PubKey] && s.roster.ranks.mayAward(award.PubKey, level.rank) == "" {
				for tag := range award.Tags.FindAll("p") {
					below[tag[1]] = true
				}
			}
		}
	}
	for _, m := range s.withBanned() {
		if _, stays := after[m.PubKey]; !stays && below[m.PubKey] && m.PubKey != offender && s.roster.mayBan(key, m.PubKey) == "" {
			c.Models = append(c.Models, MemberBan{Community: s.community.Address(), Offender: m.PubKey, Reason: reason})
		}
	}
	return c, nil
}

// Unban deletes the key's own bans of an offender, given by public key, or of a
// post, given by id. Only a ban's author can, so others' bans may remain.
func (s *State) Unban(key, offenderOrPost string) (Change, error) {
	deletions, remaining, err := s.core.Unban(key, offenderOrPost)
	if err != nil {
		return Change{Remaining: remaining}, err
	}
	c := s.change(key, deletions...)
	c.Remaining = remaining
	return c, nil
}
