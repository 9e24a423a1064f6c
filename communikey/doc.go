// Package communikey implements communities that are identified by a key pair. Sign
// a [Community] with the community's key. Call [Resolve] or [Load] to learn who may
// publish what, and to get the feed of each section.
//
// A chat [Message] or [ForumPost] names exactly one community. A [Targeting] shares
// any other event with up to twelve communities. A section's [ProfileList] says who
// may publish there. [State.Grant] and [State.Revoke] update the lists and the
// badges together. A members-only relay calls [State.Admit].
//
// An app reads [State.Threads] and [State.Reports]. [State.Publish], [State.Report],
// [State.BanPost], [State.Ban] and [State.Unban] each give the [Change] to sign.
//
// It also follows the app Budabit: the authors of a section's lists are its moderators,
// who can sign a [MemberBan] or a [ContentBan], and a [Message] can be in a room.
//
// A community of kind 32222, the only form that Budabit reads now, is a "branch": an id
// under an owner's key. It has the same models, [State] and acts. Start from [Found] or [LoadAddress].
//
// Spec: "Communikeys", in both its drafts. The first is
// https://github.com/nostr-protocol/nips/pull/1823, and the second is
// https://nostrhub.io/naddr1qvzqqqrcvypzp22rfmsktmgpk2rtan7zwu00zuzax5maq5dnsu5g3xxvqr2u3pd7qy2hwumn8ghj7un9d3shjtnyd968gmewwp6kyqq0de5hqttrdakk6atwd94k27tnmznfzp.
// Forms are NIP-101, https://github.com/nostr-protocol/nips/pull/1190.
package communikey
