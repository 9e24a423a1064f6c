// Package communikey is communities that are a key pair. Sign a [Community]
// with the community's key, and call [Resolve] or [Load] for who may publish
// what, and for the feed of each section.
//
// A chat [Message] or [ForumPost] names its one community. Any other event is
// shared with up to twelve by a [Targeting]. Access comes from a section's
// [ProfileList], kept in step with its badges by [State.Grant] and [State.Revoke].
// A members-only relay asks [State.Admit].
//
// Spec: "Communikeys", in both its drafts. The first is
// https://github.com/nostr-protocol/nips/pull/1823, and the second is
// https://nostrhub.io/naddr1qvzqqqrcvypzp22rfmsktmgpk2rtan7zwu00zuzax5maq5dnsu5g3xxvqr2u3pd7qy2hwumn8ghj7un9d3shjtnyd968gmewwp6kyqq0de5hqttrdakk6atwd94k27tnmznfzp.
// Forms are NIP-101, https://github.com/nostr-protocol/nips/pull/1190.
package communikey
