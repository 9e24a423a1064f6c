// Package communikey is communities that are a key pair. Sign a [Community]
// with the community's key, and call [Resolve] or [Load] for who may publish
// what, and for the feed of each section.
//
// A [Chat] message or [ForumPost] names its one community. Any other event is
// shared with up to twelve by a [Targeting]. Access comes from a section's
// [ProfileList], kept in step with its badges by [State.Grant] and [State.Revoke].
//
// Spec: "Communikeys" by Niel Liesmons, in both its drafts; the first is
// https://github.com/nostr-protocol/nips/pull/1823. Forms are NIP-101,
// https://github.com/nostr-protocol/nips/pull/1190.
package communikey
