// Package geocache reads and writes geocaches and the logs of people who look for
// them. Call [Resolve] or [Load] for a cache with its finds checked. An owner signs
// a [Listing] with moot.Sign. A seeker signs a [FoundLog] or [CommentLog]. Anyone may
// gather caches in a [List]; [LoadList] fetches one with its listings.
//
// To prove a find, the finder reads the cache's secret key from the link at the site
// ([ParseClaimLink]). They sign a [Proof] with that key and put the proof in their
// log. Anyone with a photo of the link can do the same.
//
// Spec: NIP-CC by Chad Curtis, https://github.com/nostr-protocol/nips/blob/master/CC.md.
package geocache
