package agora

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A CommentBoard is what is pinned under one event.
type CommentBoard struct {
	Pins     PinnedComments // with only its Root set if there is no list, ready to fill and sign
	Comments []moot.Comment // those of the pinned that are current, in the list's order

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (b *CommentBoard) Ignored() []moot.Rejection { return b.input.Ignored() }

// ResolvePinnedComments finds the comments that the author of root has pinned under
// it. A pinned event that is no comment on root is left out.
func ResolvePinnedComments(root moot.Address, events []*nostr.Event, opts ...moot.Option) (*CommentBoard, error) {
	if err := checkRoot(root); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	b := &CommentBoard{Pins: selectPinnedComments(in, root), input: in}
	pinned := input.Set(b.Pins.EventIDs...)
	selected := in.Due(in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == moot.KindComment && pinned[ev.ID])
	}))
	byID := map[string]moot.Comment{}
	for ev, c := range input.Each(in, selected, moot.ParseComment) {
		if c.Root.Address == root || c.Root.Address.IsZero() && c.Parent.Address == root {
			byID[ev.ID] = c
		} else {
			in.Reject(ev, moot.ReasonUnrelated, nil)
		}
	}
	for _, id := range b.Pins.EventIDs {
		if c, ok := byID[id]; ok {
			b.Comments = append(b.Comments, c)
			delete(byID, id) // it may be pinned twice
		}
	}
	return b, nil
}

func selectPinnedComments(in *input.Events, root moot.Address) PinnedComments {
	pins, _ := parseOne(in, selectContentAt(in, pinnedCommentsAt(root)), ParsePinnedComments)
	pins.Root = root
	return pins
}

func checkRoot(root moot.Address) error {
	if _, err := wire.ParseAddress[moot.Address](root.String()); err != nil {
		return wire.Invalid("root", root.String(), err.Error())
	}
	return nil
}
