package simulation

import "time"

// What the library promises.
const (
	maxConnections      = 16 // open at once, to one relay
	maxRoomyConnections = 8  // to one that takes roomySubscriptions on each
	roomySubscriptions  = 200

	failingAfter       = 2 * time.Minute
	maxFailingRequests = 150    // a minute, with dials, to a relay that has failed for failingAfter
	maxRequests        = 10_000 // a minute, to any relay

	maxGoroutines      = 150 // for each relay, with the relay's own
	maxGoroutineGrowth = 20  // for each relay, while nothing happens
	maxHeld            = 4   // events in an answer, in multiples of live.WithLimits

	loginPause = 9 * time.Minute // after a signer has declined

	inFlight         = 90 * time.Second // until an event or a fault has been noticed
	recovery         = 10 * time.Minute // from the last fault to a nil error
	recoveryWhenFull = 45 * time.Minute
	recoveryOfLogin  = time.Hour // more, after a signer has declined
	botDelay         = time.Minute
	callOverrun      = time.Second // past the end of a call's context
)
