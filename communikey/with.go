package communikey

import (
	"cmp"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// With returns the state that [Resolve] would give for the same events and options
// and these further events. It leaves s as it is. It always verifies the events,
// and passes over forgeries and those that s has.
//
// For ordinary posts it costs about as much as verifying them, since the two states
// share the rest. For an event that bears on others, such as a ban, it resolves again.
func (s *State) With(events ...*nostr.Event) (*State, error) {
	if s.input == nil {
		return nil, fmt.Errorf("%w: no community was resolved", moot.ErrNotFound)
	}
	fresh, next := s.input.Fresh(events), *s
	var ok bool
	if next.input, ok = s.input.Add(fresh, s.judgeAlone); ok {
		next.threads = s.threads.With(next.input)
		return &next, nil
	}
	all, opts := s.input.With(fresh)
	return Resolve(s.community.Author, all, opts...)
}

// judgeAlone judges an event, and reports whether it bears on no other.
func (s *State) judgeAlone(ev *nostr.Event, now nostr.Timestamp) (moot.Reason, bool) {
	switch {
	case ev.Kind == hierarchy.KindAward, ev.Kind == KindBan, s.targetingIndex.has(ev):
		return "", false
	case !wire.Has(ev.Tags, "h", s.community.Author):
		return moot.ReasonUnrelated, true
	}
	_, reason := s.judgePost(ev, now)
	return cmp.Or(s.mayPublish(ev.PubKey, ev.Kind), reason), true
}

// items returns the feed, with what [State.With] has added. It must not be changed.
func (s *State) items() []Item {
	var added []Item
	for _, ev := range s.input.AddedWith("") {
		item, _ := s.judgePost(ev, s.input.Now())
		added = append(added, item)
	}
	return input.Merge(s.feed, added, func(item Item) *nostr.Event { return item.Event })
}
