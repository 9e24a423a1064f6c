package civic

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// responses finds the commitments or the completions of one action.
type responses struct {
	responseType
	asked, own moot.Address // the names that they may know the action by
	anyHash    bool
}

func responsesTo(asked moot.Address, a Action, r responseType) responses {
	return responses{r, asked, a.Address(), a.Dialect == DialectClient && stemType(asked.Identifier) != ""}
}

// includes looks at an unverified event.
func (r responses) includes(ev *nostr.Event) bool {
	if ev.Kind != r.kind && ev.Kind != r.legacyKind {
		return false
	}
	action := actionOf(ev)
	id := action.Identifier
	return (isClientResponse(ev) || ev.Kind == r.kind && action.PubKey == r.own.PubKey) &&
		(id == r.asked.Identifier || id == r.own.Identifier || r.anyHash && stemOf(id) == r.own.Identifier)
}

// selectNewest returns each author's newest response. Dialects use different "d"
// tags, so their events do not replace each other.
func (r responses) selectNewest(in *input.Events) []*nostr.Event {
	selected := in.Select(func(ev *nostr.Event) moot.Reason { return input.WantIf(r.includes(ev)) })
	seen := make(map[string]bool, len(selected))
	for _, ev := range selected {
		seen[ev.PubKey] = false
	}
	// A draft's "d" tag, or another hash, may put a response at any address.
	removed := input.RemovedBy(in, maps.Keys(seen), selected, func(ev *nostr.Event) (string, bool) { return ev.PubKey, r.includes(ev) })
	return slices.DeleteFunc(selected, func(ev *nostr.Event) bool {
		switch {
		case in.IsFuture(ev) && !isWithdrawal(ev):
			in.Reject(ev, moot.ReasonFuture, nil)
		case seen[ev.PubKey]:
			in.Reject(ev, moot.ReasonSuperseded, nil)
		default:
			seen[ev.PubKey] = true
			return removed.Hides(ev.PubKey, ev) || r.wouldComeBack(in, ev)
		}
		return true
	})
}

func isWithdrawal(ev *nostr.Event) bool {
	c, err := ParseCommitment(ev)
	return err == nil && c.Withdrawn
}

// wouldComeBack looks for the deletion of a copy that a relay has dropped.
func (r responses) wouldComeBack(in *input.Events, ev *nostr.Event) bool {
	for other := range in.UnverifiedBy(ev.PubKey) {
		if other != ev && (wire.IsDeletion(other) || r.includes(other)) {
			return in.WouldComeBack(ev, r.copiesOf(ev), nil)
		}
	}
	return false
}

// copiesOf returns the addresses of a response in every dialect, under each of the action's names.
func (r responses) copiesOf(ev *nostr.Event) (addresses []moot.Address) {
	for _, id := range slices.Compact([]string{r.own.Identifier, r.asked.Identifier, actionOf(ev).Identifier}) {
		addresses = append(addresses, r.copies(ev.PubKey, id)...)
	}
	return addresses
}

// copiesAmong is copiesOf for all the responses among some unverified events.
func (r responses) copiesAmong(events []*nostr.Event) (addresses []moot.Address) {
	for _, ev := range events {
		if r.includes(ev) && wire.IsHex(ev.PubKey, 64) {
			addresses = append(addresses, r.copiesOf(ev)...)
		}
	}
	return addresses
}
