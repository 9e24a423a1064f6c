// Package core is all that both sorts of community share. A spec says who may do what,
// through [Rules]. Judging, admitting, threads, explaining and acting derive from that.
package core

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Role is what an event would be to a community if it counted.
type Role int

// The roles.
const (
	Unrelated  Role = iota
	Post            // in the feed
	Response        // outside the feed, but in a thread. A spec says only IsResponse
	Moderation      // an award, approval, ban, list or targeting, or a report that names the community
	Other           // it names the community, but is none of those
)

// A Verdict is the whole judgement of one event that is valid and current.
type Verdict struct {
	Role   Role
	Reason moot.Reason // "" if it counts
	Err    error       // the details

	// IsResponse marks a reply, reaction or report. Whether or not it is in the feed, it has
	// a place in the threads if what it answers is shown, and AsResponse has no objection.
	IsResponse bool
	AsResponse moot.Reason
}

func (v Verdict) responds() bool { return v.IsResponse && v.AsResponse == "" }

// Rules are a resolved community's own part.
type Rules interface {
	// Verdict changes nothing. To spare verifying, it is also asked of unverified events.
	Verdict(ev *nostr.Event, now nostr.Timestamp) Verdict
	// Stores says why the community's relay should not store an event.
	Stores(ev *nostr.Event, v Verdict) moot.Reason
	// BearsOnOthers reports whether a new event, though no moderation, can change another's verdict.
	BearsOnOthers(ev *nostr.Event) bool
	// Outlives reports whether an event counts though a newer version has replaced it.
	Outlives(id string) bool

	// Feed returns the feed as it was resolved, without what the input has added since.
	Feed() []*nostr.Event
	Members() []string
	Banned() []string

	// Standing says why a key is in or out, and Cause what lies behind a verdict, unless that is its author's standing.
	Standing(key string) Decision
	Cause(ev *nostr.Event, v Verdict) (Decision, bool)
	// IsBanOf reports whether ev is meant as a ban of a key or a post, and BansOf returns those that hold.
	IsBanOf(ev *nostr.Event, idOrKey string) bool
	BansOf(idOrKey string) []*nostr.Event
	// Describe returns what an event does or tries to do, as entries with an action, a subject and a role.
	Describe(ev *nostr.Event) []community.Entry
	// Officials returns the keys that have or have had a say, as far as the events show.
	Officials() map[string]bool

	// Over returns the same rules for a state whose input has more events.
	Over(next *State) Rules
	Resolve(events []*nostr.Event, opts []moot.Option) (*State, error)
}

// A State is a resolved community. Nil has nothing in it, and admits nobody.
type State struct {
	Input *input.Events
	Rules Rules

	base, top func() *layer // of the threads
}

var errUnresolved = fmt.Errorf("%w: no community was resolved", moot.ErrNotFound)

// verdict is the spec's, with what depends on the threads.
func (s *State) verdict(ev *nostr.Event, now nostr.Timestamp) Verdict {
	v := s.Rules.Verdict(ev, now)
	switch {
	case !v.IsResponse || v.Reason == "" || !s.top().hasPlaceFor(ev):
	case v.Role == Moderation && v.AsResponse != "":
	default:
		v.Role, v.Reason, v.Err = Response, v.AsResponse, nil
	}
	return v
}

// check is input's Check, for an event that may outlive its replacement.
func (s *State) check(r *moot.Rejection) *moot.Rejection {
	if r != nil && r.Reason == moot.ReasonSuperseded && s.Rules.Outlives(r.Event.ID) {
		return nil
	}
	return r
}

// Judge verifies and judges one more event. The error is a moot.Reason.
func (s *State) Judge(ev *nostr.Event) (Verdict, error) {
	if r := s.check(s.Input.Check(ev)); r != nil {
		return Verdict{}, Refusal(r.Reason, r.Err)
	}
	v := s.verdict(ev, s.Input.Later())
	return v, Refusal(v.Reason, v.Err)
}

// Admit returns nil if the community's own relay should store ev.
func (s *State) Admit(ev *nostr.Event) error {
	if r := s.check(s.Input.Check(ev)); r != nil {
		return Refusal(r.Reason, r.Err)
	}
	v := s.verdict(ev, s.Input.Later())
	if reason := s.Rules.Stores(ev, v); reason != v.Reason {
		return Refusal(reason, nil)
	}
	return Refusal(v.Reason, v.Err)
}

// Refusal returns a reason and its details as an error, or nil for no reason.
func Refusal(reason moot.Reason, detail error) error {
	switch {
	case reason == "":
		return nil
	case detail == nil:
		return reason
	}
	return fmt.Errorf("%w: %w", reason, detail)
}

// AdmitsDeletion reports whether a relay should store a deletion by a key of which the
// state knows nothing. unseen tells the kinds that a relay admits but no load may find.
// A request to vanish is for any key to make (NIP-62). Either must be small, or the relay would be anyone's free storage.
func AdmitsDeletion(ev *nostr.Event, unseen func(kind int) bool) bool {
	const longestNote, largest = 1 << 10, 16 << 10
	d, _ := moot.ParseDeletion(ev) // an unreadable one names no kind
	for _, a := range d.Addresses {
		d.Kinds = append(d.Kinds, a.Kind)
	}
	return len(ev.Content) <= longestNote && wire.Size(ev) <= largest && (unseen == nil || ev.Kind == wire.KindVanish || slices.ContainsFunc(d.Kinds, unseen))
}

// With returns the state for the same events and these further ones. For ordinary
// posts the two share all else.
func (s *State) With(events ...*nostr.Event) (*State, error) {
	if s == nil {
		return nil, errUnresolved
	}
	fresh := s.Input.Fresh(events)
	in, ok := s.Input.Add(fresh, func(ev *nostr.Event, now nostr.Timestamp) (moot.Reason, bool) {
		v := s.Rules.Verdict(ev, now)
		return v.Reason, v.Role != Moderation && ev.Kind != nostr.KindReporting && ev.Kind != nostr.KindBadgeAward && !s.Rules.BearsOnOthers(ev)
	})
	if !ok {
		return s.Rules.Resolve(s.Input.With(fresh))
	}
	next := &State{Input: in}
	next.Rules = s.Rules.Over(next)
	next.extendThreads(s.base)
	return next, nil
}

// feed returns the feed, with what With has added.
func (s *State) feed() []*nostr.Event {
	return input.Merge(s.Rules.Feed(), s.Input.AddedWith(""), input.Itself)
}

// Window returns the part of a feed that moot.Newest and moot.Since ask for. Reactions
// take no place among the newest, and still count in the threads.
func Window[T any](in *input.Events, feed []T, event func(T) *nostr.Event) []T {
	if in.Options().Newest > 0 {
		feed = slices.DeleteFunc(feed, func(item T) bool {
			if event(item).Kind == nostr.KindReaction {
				in.Reject(event(item), moot.ReasonStale, nil)
			}
			return event(item).Kind == nostr.KindReaction
		})
	}
	return input.Window(in, feed, event)
}

// Ignored returns the events that did not count, each with its verdict's reason.
func (s *State) Ignored() (ignored []moot.Rejection) {
	if s == nil {
		return nil
	}
	for _, r := range s.Input.Ignored() {
		switch r.Reason {
		case moot.ReasonForged, moot.ReasonDuplicate, moot.ReasonSuperseded, moot.ReasonDeleted, moot.ReasonExpired:
			if s.check(&r) == nil {
				continue
			}
		default:
			// Resolving leaves out what only the threads show.
			switch v := s.verdict(r.Event, s.Input.Now()); {
			case v.responds() && (v.Role == Moderation && v.Reason == "" || s.top().hasPlaceFor(r.Event)):
				continue
			case v.Role == Moderation && !v.IsResponse && r.Reason != moot.ReasonUnrelated:
			case (v.Role != Unrelated || v.IsResponse) && v.Reason != "":
				r.Reason, r.Err = v.Reason, cmp.Or(v.Err, r.Err)
			}
		}
		ignored = append(ignored, r)
	}
	return ignored
}
