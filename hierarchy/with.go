package hierarchy

import (
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

// With returns the state that [Resolve] would give for the same events and options
// and these further events. It leaves s as it is. It always verifies the events,
// and passes over forgeries and those that s has.
//
// For ordinary posts it costs about as much as verifying them, since the two states
// share the rest. For an event that bears on others, such as a ban, it resolves again.
func (s *State) With(events ...*nostr.Event) (*State, error) {
	if s.given == nil {
		return nil, fmt.Errorf("%w: no community was resolved", moot.ErrNotFound)
	}
	fresh, next := s.given.Fresh(events), *s
	var ok bool
	if next.given, ok = s.given.Add(fresh, s.judgeAlone); ok && s.input == s.given {
		next.input = next.given
	} else if ok {
		next.input, ok = s.input.Add(fresh, s.judgeAlone)
	}
	if ok {
		next.threads = s.threads.With(next.input)
		return &next, nil
	}
	all, opts := s.given.With(fresh)
	return Resolve(s.community.Address(), all, opts...)
}

// judgeAlone judges an event, and reports whether it bears on no other.
func (s *State) judgeAlone(ev *nostr.Event, now nostr.Timestamp) (moot.Reason, bool) {
	switch {
	case ev.Kind == KindAward, ev.Kind == KindModeration, ev.Kind == KindApproval, s.moderated[ev.ID]:
		return "", false
	case !s.isTagged(ev):
		return moot.ReasonUnrelated, true
	}
	return s.judgeContent(ev, now), true
}

// authorOf returns who wrote the content with the id, if that is among the events that could count.
func (s *State) authorOf(id string) (string, bool) {
	if ev := s.input.Added(id); ev != nil && s.isTagged(ev) {
		_, ranked := s.roster.ranks[ev.PubKey]
		return ev.PubKey, ranked || s.sort.letsAnyonePost(ev.Kind)
	}
	author, known := s.authors[id]
	return author, known
}
