package dm

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ErrNoInbox is a user who lists no inbox relay. NIP-17 says not to send to them.
var ErrNoInbox = errors.New("no inbox relays")

// Routes is where each of some users receives messages.
type Routes struct {
	relays map[string][]string
	input  *input.Events
}

// To returns the relays to publish a recipient's wrap to, or [ErrNoInbox]. The
// recipient chose the URLs: decide whether to dial them.
func (r *Routes) To(recipient string) ([]string, error) {
	if len(r.relays[recipient]) == 0 {
		return nil, fmt.Errorf("%s: %w", wire.Quote(recipient), ErrNoInbox)
	}
	return slices.Clone(r.relays[recipient]), nil
}

// Ignored returns the events that did not count, and why.
func (r *Routes) Ignored() []moot.Rejection { return r.input.Ignored() }

// ResolveRoutes finds the current [InboxRelays] of each user.
func ResolveRoutes(users []string, events []*nostr.Event, opts ...moot.Option) (*Routes, error) {
	if err := model.CheckKeys("users", users...); err != nil {
		return nil, err
	}
	r, wanted := &Routes{map[string][]string{}, input.New(events, opts)}, input.Set(users...)
	selected := r.input.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindInboxRelays && wanted[ev.PubKey])
	})
	for _, list := range input.Each(r.input, selected, ParseInboxRelays) {
		r.relays[list.Author] = list.Relays
	}
	return r, nil
}
