package live

import (
	"context"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// An Admitter says which events a community's relay should store, as
// hierarchy.State and communikey.State do.
type Admitter interface {
	Admit(ev *nostr.Event) error
}

// Policy returns a write policy, in the form that Go relays take, that admits what
// the view's latest answer does. While there is no community to judge by, it refuses
// everything but what passes founding, which may be nil.
func Policy[T Admitter](view *View[T], founding func(*nostr.Event) bool) func(context.Context, *nostr.Event) (reject bool, msg string) {
	return func(ctx context.Context, ev *nostr.Event) (bool, string) {
		// An incomplete answer is still the best that is known.
		view.await(ctx, func(*answer[T]) bool { return true })
		state, _ := view.now(ctx)
		if wire.IsNil(state) {
			if founding != nil && moot.Verify(ev) == nil && founding(ev) {
				return false, ""
			}
			return true, "error: the community is not loaded yet"
		}
		if err := state.Admit(ev); err != nil {
			return true, "restricted: " + err.Error()
		}
		return false, ""
	}
}
