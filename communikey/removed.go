package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
)

// findRemoved is given addresses that have no current event. It returns those that the
// events prove deleted or expired, each with the time of its last version or deletion.
func findRemoved(in *input.Events, absent map[moot.Address]bool) map[moot.Address]nostr.Timestamp {
	if len(absent) == 0 {
		return nil
	}
	var related []*nostr.Event
	for _, ev := range in.Unverified() {
		if len(affectedBy(ev, absent)) > 0 {
			related = append(related, ev)
		}
	}
	opts := []moot.Option{moot.At(in.Now())}
	if in.Verified() {
		opts = append(opts, moot.AssumeVerified())
	}
	evidence, dropped := moot.Current(related, opts...)
	for _, r := range dropped {
		if r.Reason != moot.ReasonForged && r.Event.Kind != moot.KindDeletion {
			evidence = append(evidence, r.Event)
		}
	}
	removed := map[moot.Address]nostr.Timestamp{}
	for _, ev := range evidence {
		for _, a := range affectedBy(ev, absent) {
			removed[a] = max(removed[a], ev.CreatedAt)
		}
	}
	return removed
}

// affectedBy returns the addresses that ev is a version of, or deletes. A deletion
// may be the only evidence, because relays discard deleted events.
func affectedBy(ev *nostr.Event, among map[moot.Address]bool) (affected []moot.Address) {
	if a := moot.AddressOf(ev); among[a] {
		return []moot.Address{a}
	}
	if ev.Kind == moot.KindDeletion {
		deletion, _ := moot.ParseDeletion(ev) // an unreadable one names nothing
		for _, a := range deletion.Addresses {
			if among[a] && a.PubKey == ev.PubKey {
				affected = append(affected, a)
			}
		}
	}
	return affected
}
