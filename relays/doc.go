// Package relays is a small client for Nostr relays. Call [New] with their URLs
// and give the [Client] to any Load function, or use its own methods to query,
// publish and subscribe.
//
// It dials only the URLs given to New, unless you choose [WithDiscovery], and
// follows no redirect. Package relaytest has a relay to test against.
//
// Whatever it returns has passed moot.Verify and matches the filter, so a
// loader on a Client may be given moot.AssumeVerified. A relay that fails is
// always reported, never taken for an empty one.
package relays
