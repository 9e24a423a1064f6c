package civic

import (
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
	return slices.DeleteFunc(selected, func(ev *nostr.Event) bool {
		switch {
		case in.IsFuture(ev) && !isWithdrawal(ev):
			in.Reject(ev, moot.ReasonFuture, nil)
		case seen[ev.PubKey]:
			in.Reject(ev, moot.ReasonSuperseded, nil)
		default:
			seen[ev.PubKey] = true
			return r.wouldComeBack(in, ev)
		}
		return true
	})
}

func isWithdrawal(ev *nostr.Event) bool {
	c, err := ParseCommitment(ev)
	return err == nil && c.Withdrawn
}

// wouldComeBack also looks at the author's newest response that is at hand, since a
// draft's "d" tag, or another hash, may put it at any address.
func (r responses) wouldComeBack(in *input.Events, ev *nostr.Event) bool {
	newest, mayBe := ev, false
	for other := range in.UnverifiedBy(ev.PubKey) {
		isRival := other != ev && r.includes(other)
		mayBe = mayBe || isRival || other.Kind == moot.KindDeletion
		if isRival && wire.NewestFirst(other, newest) < 0 && !in.IsFuture(other) && (in.Verified() || moot.Verify(other) == nil) {
			newest = other
		}
	}
	return mayBe && in.WouldComeBack(ev, append(r.copiesOf(ev), moot.AddressOf(newest)), nil)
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
