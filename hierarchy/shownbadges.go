package hierarchy

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ShownBadges is the badges that a user has chosen to show.
type ShownBadges struct {
	// List is ready to edit. It is zero if the user has none. The awards that it
	// names have not been checked.
	List ProfileBadges

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (s *ShownBadges) Ignored() []moot.Rejection { return s.input.Ignored() }

// ResolveShownBadges finds a user's [ProfileBadges]: the newer of its two forms.
// If that one is deleted, the other does not come back.
func ResolveShownBadges(user string, events []*nostr.Event, opts ...moot.Option) (*ShownBadges, error) {
	if err := model.CheckKeys("user", user); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	current, old := profileBadgesAt(user)
	lists := slices.DeleteFunc([]*nostr.Event{in.SelectAt(current), in.SelectAt(old)}, func(ev *nostr.Event) bool {
		return ev == nil || in.WouldComeBack(ev, []moot.Address{current}, []moot.Address{old})
	})
	if len(lists) == 2 {
		// In one second, the current form wins.
		if lists[1].CreatedAt > lists[0].CreatedAt {
			slices.Reverse(lists)
		}
		in.Reject(lists[1], moot.ReasonSuperseded, nil)
		lists = lists[:1]
	}
	shown := &ShownBadges{input: in}
	for _, list := range input.Each(in, lists, ParseProfileBadges) {
		shown.List = list
	}
	return shown, nil
}
