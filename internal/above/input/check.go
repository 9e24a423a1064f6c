package input

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/below/option"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// Check judges one more event against the versions and deletions in the input.
// It returns nil if the event is current.
func (in *Events) Check(ev *nostr.Event) *moot.Rejection {
	if err := wire.CheckSize(ev); err != nil {
		return &moot.Rejection{Event: ev, Reason: moot.ReasonForged, Err: err}
	}
	if in == nil {
		in = New(nil, nil)
	}
	group := []*nostr.Event{ev}
	for _, i := range in.index.related(ev) {
		if in.events[i].ID != ev.ID {
			group = append(group, in.events[i])
		}
	}
	// The caller may change ev afterwards, so no verdict on it is remembered.
	_, dropped := moot.Current(group, append(slices.Clip(in.opts), func(s *option.Set) { s.Verdicts = nil })...)
	if i := slices.IndexFunc(dropped, func(r moot.Rejection) bool { return r.Event == ev }); i >= 0 {
		return &dropped[i]
	}
	return nil
}

// HasAuthor reports whether the key signed any of the events.
func (in *Events) HasAuthor(key string) bool {
	if in == nil {
		return false
	}
	if signed, known := in.signers.Load(key); known {
		return signed.(bool)
	}
	claimed := slices.Collect(in.UnverifiedBy(key))
	signed := slices.ContainsFunc(claimed, func(ev *nostr.Event) bool { return in.Verified() || moot.Verify(ev) == nil })
	if claimed != nil { // so that strangers cannot fill the map
		in.signers.Store(key, signed)
	}
	return signed
}
