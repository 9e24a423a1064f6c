package agora

import "github.com/nbd-wtf/go-nostr"

// clockSkew is how many seconds ahead an event may be dated where the newest
// wins. With no limit, its author could stay on top for ever.
const clockSkew = 5 * 60

func isAhead(ev *nostr.Event, now nostr.Timestamp) bool { return ev.CreatedAt > add(now, clockSkew) }
