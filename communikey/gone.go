package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
)

// findGone is given addresses at which nothing stands. It returns those that the
// events show to be deleted or expired rather than unseen, each with the time of
// its last version or deletion.
func findGone(in *input.Events, absent map[moot.Address]bool) map[moot.Address]nostr.Timestamp {
	if len(absent) == 0 {
		return nil
	}
	var traces []*nostr.Event
	for _, ev := range in.Unverified() {
		if len(tracedBy(ev, absent)) > 0 {
			traces = append(traces, ev)
		}
	}
	opts := []moot.Option{moot.At(in.Now())}
	if in.Verified() {
		opts = append(opts, moot.AssumeVerified())
	}
	proofs, dropped := moot.Current(traces, opts...)
	for _, r := range dropped {
		if r.Reason != moot.ReasonForged && r.Event.Kind != moot.KindDeletion {
			proofs = append(proofs, r.Event)
		}
	}
	gone := map[moot.Address]nostr.Timestamp{}
	for _, ev := range proofs {
		for _, a := range tracedBy(ev, absent) {
			gone[a] = max(gone[a], ev.CreatedAt)
		}
	}
	return gone
}

// tracedBy returns those of the addresses that ev is a version of, or deletes.
// A relay that honours a deletion keeps nothing else.
func tracedBy(ev *nostr.Event, among map[moot.Address]bool) (traced []moot.Address) {
	if a := moot.AddressOf(ev); among[a] {
		return []moot.Address{a}
	}
	if ev.Kind == moot.KindDeletion {
		deletion, _ := moot.ParseDeletion(ev) // an unreadable one names nothing
		for _, a := range deletion.Addresses {
			if among[a] && a.PubKey == ev.PubKey {
				traced = append(traced, a)
			}
		}
	}
	return traced
}
