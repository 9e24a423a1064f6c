// Package geocache is caches hidden in the world and the logs of those who look
// for them. Call [Resolve] or [Load] for a cache with its finds checked. An
// owner signs a [Listing] with moot.Sign, and a seeker a [FoundLog] or
// [CommentLog].
//
// To prove a find, the finder takes the cache's own key from the link at the
// site ([ParseClaimLink]), signs a [Proof] with it, and puts that in their log.
// Anyone with a photo of the link can do the same.
//
// Spec: NIP-CC by Chad Curtis,
// https://github.com/nostr-protocol/nips/blob/master/CC.md.
package geocache
