package agora

import (
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// selectContentAt returns the current version at an address if its time has come, or nil.
func selectContentAt(in *input.Events, a moot.Address) *nostr.Event {
	if ev := in.SelectAt(a); ev != nil {
		return newest(in, in.Due([]*nostr.Event{ev}))
	}
	return nil
}

// parseSubject reads the event that an answer is about, which may be nil. what and a
// name it in the error, a moot.ErrNotFound.
func parseSubject[T any](ev *nostr.Event, parse func(*nostr.Event) (T, error), what string, a moot.Address) (m T, err error) {
	if ev == nil {
		return m, fmt.Errorf("%w: no current %s %s", moot.ErrNotFound, what, wire.Quote(a.Identifier))
	}
	if m, err = parse(ev); err != nil {
		return m, fmt.Errorf("%w: the %s %s is unreadable: %w", moot.ErrNotFound, what, wire.Quote(a.Identifier), err)
	}
	return m, nil
}

// parseOne reads a selected event. It reports false if that is nil or unreadable.
func parseOne[T any](in *input.Events, ev *nostr.Event, parse func(*nostr.Event) (T, error)) (m T, ok bool) {
	if ev != nil {
		for _, m = range input.Each(in, []*nostr.Event{ev}, parse) {
			ok = true
		}
	}
	return m, ok
}
