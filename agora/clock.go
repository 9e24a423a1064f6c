package agora

import "github.com/nbd-wtf/go-nostr"

// clockSkew is how many seconds in the future an event may be dated where the newest
// event wins. Without a limit, one author could win for ever.
const clockSkew = 5 * 60

func isAhead(ev *nostr.Event, now nostr.Timestamp) bool {
	return ev.CreatedAt > saturatingAdd(now, clockSkew)
}
