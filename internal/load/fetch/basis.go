package fetch

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Resolved is what a resolver returns.
type Resolved interface{ Ignored() []moot.Rejection }

// Result ends a load. It joins the error with the gaps, and tells a live view what the result rests on.
func Result[T Resolved](f *Fetcher, result T, err error) (T, error) {
	if events := f.Events(); f.watcher != nil {
		f.watcher.RestsOn(func([]*nostr.Event) []*nostr.Event {
			if wire.IsNil(result) {
				return Standing(events)
			}
			return without(events, result.Ignored(), isGone)
		})
	}
	return result, f.Err(err)
}

// Standing returns the valid events that are not deleted, replaced or expired, oldest first.
func Standing(events []*nostr.Event) []*nostr.Event {
	_, dropped := moot.Current(events, moot.AssumeVerified())
	return without(events, dropped, isGone)
}

func isGone(r moot.Rejection) bool {
	return r.Reason == moot.ReasonDeleted || r.Reason == moot.ReasonSuperseded || r.Reason == moot.ReasonExpired
}

// without returns the events, oldest first, but for the ignored ones that pass the test.
func without(events []*nostr.Event, ignored []moot.Rejection, test func(moot.Rejection) bool) []*nostr.Event {
	left := map[string]bool{}
	for _, r := range ignored {
		left[r.Event.ID] = left[r.Event.ID] || test(r)
	}
	events = slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool { return left[ev.ID] })
	slices.SortFunc(events, wire.OldestFirst)
	return events
}

// A Community is the state of either sort of community.
type Community interface {
	Resolved
	Admit(*nostr.Event) error
}

// RestsOnCommunity is [Result]'s word to a live view for a community. It rests on what
// counts and what its own relay would store, in an order that such a relay accepts.
func RestsOnCommunity[T Community](f *Fetcher, a moot.Address, resolve func(moot.Address, []*nostr.Event, ...moot.Option) (T, error)) {
	if f.watcher == nil {
		return
	}
	loaded, opts := f.Events(), f.Options()
	f.watcher.RestsOn(func(added []*nostr.Event) []*nostr.Event {
		events := slices.Concat(loaded, added)
		state, err := resolve(a, events, opts...)
		if err != nil {
			return Standing(events)
		}
		left := map[string]bool{}
		events = without(events, state.Ignored(), func(r moot.Rejection) bool {
			left[r.Event.ID] = r.Reason != moot.ReasonSuperseded && (isGone(r) || state.Admit(r.Event) != nil)
			return isGone(r) || left[r.Event.ID]
		})
		events = slices.DeleteFunc(events, func(ev *nostr.Event) bool { // or a post would move inside its approval
			post := input.Approved(ev)
			return post != nil && left[post.ID]
		})
		return inOrder(events, a, func(events []*nostr.Event) func(*nostr.Event) bool {
			state, err := resolve(a, events, opts...)
			return func(ev *nostr.Event) bool { return err == nil && state.Admit(ev) == nil }
		})
	})
}

// inOrder puts a community's events in order by playing its relay's part, which needs
// none of its rules. Bans come last, since a banned member's awards may still count.
func inOrder(events []*nostr.Event, community moot.Address, admits func(held []*nostr.Event) func(*nostr.Event) bool) (ordered []*nostr.Event) {
	const deepestChain = 100 // each link costs a resolving
	take := func(test func(*nostr.Event) bool) (some bool) {
		before := len(ordered)
		events = slices.DeleteFunc(events, func(ev *nostr.Event) bool {
			if test(ev) {
				ordered = append(ordered, ev)
				return true
			}
			return false
		})
		return len(ordered) > before
	}
	take(func(ev *nostr.Event) bool { return moot.AddressOf(ev) == community })
	for range deepestChain {
		admitted := admits(ordered)
		// A relay that was restored from a backup may hold a ban that has since been deleted.
		deleted := take(func(ev *nostr.Event) bool { return wire.IsDeletion(ev) && admitted(ev) })
		if !take(func(ev *nostr.Event) bool { return !IsLeaf(ev) && !wire.IsDeletion(ev) && admitted(ev) }) && !deleted {
			break
		}
	}
	isResponse := func(ev *nostr.Event) bool {
		return ev.Kind == nostr.KindReaction || ev.Kind == nostr.KindZap || ev.Kind == nostr.KindReporting
	}
	take(func(ev *nostr.Event) bool { return !wire.IsDeletion(ev) && !isResponse(ev) })
	take(func(ev *nostr.Event) bool { return !wire.IsDeletion(ev) && ev.Kind != nostr.KindReporting })
	if slices.ContainsFunc(events, wire.IsDeletion) {
		// Those that are refused even now are by keys that have nothing here to delete.
		admitted := admits(ordered)
		take(func(ev *nostr.Event) bool { return wire.IsDeletion(ev) && admitted(ev) })
	}
	take(func(ev *nostr.Event) bool { return !wire.IsDeletion(ev) })
	return ordered
}
