// Package hierarchy is ranked communities: NIP-72 with authority that flows
// down a chain of NIP-58 badge awards. Call [Found] to start a community, and
// [Resolve] or [Load] to learn who belongs, who is banned and what the feed shows.
//
// The founder and the moderators have rank 0. A member may award any rank with
// a greater number than their own, and ban anyone of such a rank.
//
// There are two ways to remove somebody. A [MemberBan] removes one person, and
// the awards they made stay valid, even those made after the ban. Revoking
// their [Award], with moot.Delete by whoever signed it, also removes everyone
// who depended on it; [State.IfRevoked] shows who. moot.Delete rescinds a ban
// or report in the same way.
//
// Spec: "Hierarchical Communities" in NIP.md of the Agora app,
// https://github.com/2ro/eranos.
package hierarchy
