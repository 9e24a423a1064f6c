package core

import (
	"context"
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/internal/resolve/input"
)

// Preview resolves with the steps, and returns what differs.
func (s *State) Preview(origin *State, steps []Step) (e community.Effect, err error) {
	before, err := s.With() // what has expired meanwhile is not the change's doing
	if err != nil {
		return e, err
	}
	after, err := before.After(origin, steps)
	if err != nil {
		return e, err
	}
	e.Joined, e.Left = differences(before.Rules.Members(), after.Rules.Members())
	e.Banned, e.Unbanned = differences(before.Rules.Banned(), after.Rules.Banned())
	e.Shown, e.Hidden = differences(before.shown(), after.shown())
	return e, nil
}

// Shown returns the feed, and the replies that are only in the threads.
func (s *State) Shown() []*nostr.Event {
	events := slices.Clone(s.feed())
	for l := s.top(); l != nil; l = l.below {
		for id := range l.outside {
			events = append(events, l.shown[id])
		}
	}
	return events
}

func (s *State) shown() (ids []string) {
	for _, ev := range s.Shown() {
		ids = append(ids, ev.ID)
	}
	return ids
}

func differences(before, after []string) (added, removed []string) {
	was, is := input.Set(before...), input.Set(after...)
	for value := range was {
		if is[value] {
			delete(was, value)
			delete(is, value)
		}
	}
	return slices.Sorted(maps.Keys(is)), slices.Sorted(maps.Keys(was))
}

// A Change is a community.Change.
type Change struct {
	State     *State
	Steps     []Step
	Obstacles []*nostr.Event
	Cautions  []string
	Signer    func(context.Context, nostr.Signer, ...moot.Option) ([]*nostr.Event, error)
}

// Preview implements community.Change.
func (c Change) Preview() (community.Effect, error) { return c.State.Preview(c.State, c.Steps) }

// Sign implements community.Change.
func (c Change) Sign(ctx context.Context, signer nostr.Signer, opts ...moot.Option) ([]*nostr.Event, error) {
	return c.Signer(ctx, signer, opts...)
}

// Remaining implements community.Change.
func (c Change) Remaining() []*nostr.Event { return c.Obstacles }

// Warnings implements community.Change.
func (c Change) Warnings() []string { return c.Cautions }
