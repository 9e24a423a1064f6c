package input

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// Check judges one more event against the versions and deletions in the input.
// It returns nil if the event is current. It always verifies the event, since
// moot.AssumeVerified speaks only for the input.
func (in *Events) Check(ev *nostr.Event) *moot.Rejection {
	if err := moot.Verify(ev); err != nil {
		return &moot.Rejection{Event: ev, Reason: moot.ReasonForged, Err: err}
	}
	if in == nil {
		in = New(nil, nil)
	}
	return in.Against(ev)
}

// Against is [Events.Check] for an event that is known to be valid.
func (in *Events) Against(ev *nostr.Event) *moot.Rejection {
	_, dropped := moot.Current(append(in.Related(ev), ev), moot.AssumeVerified(), moot.At(in.Later()))
	if i := slices.IndexFunc(dropped, func(r moot.Rejection) bool { return r.Event == ev }); i >= 0 {
		return &dropped[i]
	}
	return nil
}

// Related returns the valid events that could replace or delete ev.
func (in *Events) Related(ev *nostr.Event) (related []*nostr.Event) {
	for _, i := range in.index.related(ev) {
		if in.events[i].ID != ev.ID {
			related = append(related, in.events[i])
		}
	}
	return in.valid(related)
}

// ValidBy returns each of a key's valid events that pass the test, current or not, newest first.
func (in *Events) ValidBy(key string, test func(*nostr.Event) bool) []*nostr.Event {
	var claimed []*nostr.Event
	for ev := range in.UnverifiedBy(key) {
		if test(ev) {
			claimed = append(claimed, ev)
		}
	}
	events := append(in.valid(claimed), in.AddedIf(func(ev *nostr.Event) bool { return ev.PubKey == key && test(ev) })...)
	slices.SortFunc(events, wire.TotalOrder)
	return slices.CompactFunc(events, func(a, b *nostr.Event) bool { return a.ID == b.ID })
}

// Genuine returns the valid event that has an id, or nil.
func (in *Events) Genuine(id string) *nostr.Event {
	if claimed := in.Lookup(id); claimed != nil {
		return cmp.Or(in.ValidBy(claimed.PubKey, func(ev *nostr.Event) bool { return ev.ID == id })...)
	}
	return nil
}

// Later is the clock for an event that comes after the resolver has returned:
// the real time, unless the caller fixed it.
func (in *Events) Later() nostr.Timestamp {
	if in == nil || in.clock == nil {
		return nostr.Now()
	}
	return *in.clock
}

func (in *Events) valid(events []*nostr.Event) (valid []*nostr.Event) {
	if in.Verified() {
		return events
	}
	for i, err := range in.set.Verdicts.Verify(events, moot.VerifyAll) {
		if err == nil {
			valid = append(valid, events[i])
		}
	}
	return valid
}

// HasSigned reports whether the key signed a relevant event among the input. It
// remembers the answer, so relevant must be the same in every call.
func (in *Events) HasSigned(key string, relevant func(*nostr.Event) bool) bool {
	if in == nil {
		return false
	}
	if in.AddedIf(func(ev *nostr.Event) bool { return ev.PubKey == key && relevant(ev) }) != nil {
		return true
	}
	if signed, known := in.signers.Load(key); known {
		return signed.(bool)
	}
	signed := len(in.ValidBy(key, relevant)) > 0
	if _, known := in.index.numbers[key]; known { // so that strangers cannot fill the map
		in.signers.Store(key, signed)
	}
	return signed
}

// IsAdmittedProfile reports whether ev is of a kind that moot.AdmitProfiles admits from a member.
func (in *Events) IsAdmittedProfile(ev *nostr.Event) bool {
	return in != nil && in.set.AdmitProfiles &&
		(ev.Kind == nostr.KindProfileMetadata || ev.Kind == nostr.KindRelayListMetadata || ev.Kind == nostr.KindDMRelayList)
}

// Unasked returns those of a community's relays that the load did not ask.
func (in *Events) Unasked(urls []string) (unasked []string) {
	if in == nil || in.set.AskedRelays == nil {
		return nil
	}
	seen := maps.Clone(in.set.AskedRelays)
	for _, url := range urls {
		if key, err := wire.RelayKey(url); err == nil && !seen[key] {
			seen[key] = true
			unasked = append(unasked, url)
		}
	}
	return unasked
}
