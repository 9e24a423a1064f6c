// Package option holds what moot.Option sets, where every package can read it.
package option

import "github.com/nbd-wtf/go-nostr"

// Set is the sum of a call's options.
type Set struct {
	Verified bool
	Clock    *nostr.Timestamp
	After    nostr.Timestamp
	// Unsigned makes moot.Sign stop before it signs.
	Unsigned bool
	// InputOrder makes moot.Current keep the current events in the order given.
	InputOrder bool
	// EveryVersion makes it keep older versions too, for kinds that are logs in all but number.
	EveryVersion bool

	// Verdicts, if set, spares the resolvers of one load from checking an event twice.
	Verdicts *Verdicts

	// The window of a feed. Zero is no bound.
	Newest  int
	Since   nostr.Timestamp
	Threads bool
	// AskedRelays are the keys of the relays that a load asked. It is nil for other sources.
	AskedRelays   map[string]bool
	AdmitProfiles bool
	// Progress hears how far a load has come.
	Progress func(events, pending int)

	BansVoidAwards, OpenReplies bool

	// Who is admitted to a Communikey.
	ListOrBadge, SameAuthorOnly, SignerOnly bool
	RoleHolders                             map[[2]string][]string // by community and role
}

// Apply sums opts. Nil ones are passed over.
func Apply[O ~func(*Set)](opts []O) Set {
	var s Set
	for _, opt := range opts {
		if opt != nil {
			opt(&s)
		}
	}
	return s
}

// Now returns the fixed time, or else the real one.
func (s Set) Now() nostr.Timestamp {
	if s.Clock != nil {
		return *s.Clock
	}
	return nostr.Now()
}
