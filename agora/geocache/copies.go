package geocache

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
)

// An owner's listings of the new and the old kind with one slug are one cache.

// withKind gives a cache's address another kind, and leaves any other address as it is.
func withKind(cache moot.Address, kind int) moot.Address {
	if cache.Kind == KindListing || cache.Kind == KindOldListing {
		cache.Kind = kind
	}
	return cache
}

// canonical is the one address that stands for both.
func canonical(cache moot.Address) moot.Address { return withKind(cache, KindListing) }

// bothKinds returns each cache's address under the new kind and then the old.
func bothKinds(caches ...moot.Address) (addresses []moot.Address) {
	for _, cache := range caches {
		if !cache.IsZero() {
			addresses = append(addresses, canonical(cache), withKind(cache, KindOldListing))
		}
	}
	return addresses
}

// selectListings returns each cache's newest listing of either kind, by canonical address.
func selectListings(in *input.Events, caches ...moot.Address) map[moot.Address]*nostr.Event {
	wanted, newest := input.Set(bothKinds(caches...)...), map[moot.Address]*nostr.Event{}
	for _, ev := range in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf((ev.Kind == KindListing || ev.Kind == KindOldListing) && wanted[moot.AddressOf(ev)])
	}) {
		both := bothKinds(moot.AddressOf(ev))
		switch cache := both[0]; {
		case isPlace(ev):
			in.Reject(ev, moot.ReasonUnrelated, nil)
		case newest[cache] != nil:
			in.Reject(ev, moot.ReasonSuperseded, nil)
		case !in.WouldComeBack(ev, both[:1], both[1:]):
			newest[cache] = ev
		}
	}
	return newest
}
