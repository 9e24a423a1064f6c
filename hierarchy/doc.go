// Package hierarchy implements NIP-72 communities, with and without ranks. Call
// [Found] to start one. Call [Resolve] or [Load] for its members, its bans and its feed.
//
// Today's Agora app ignores ranks and member bans. It shows anyone's posts in any
// community, and lets only the founder and the moderators remove them.
//
// The definition says which [Sort] a community is:
//   - With badges it is ranked: authority passes down a chain of NIP-58 badge awards.
//   - With Agora's marker and no badges it is an open group: anyone posts, and the
//     founder and the moderators remove posts with a [ContentBan].
//   - With neither it is plain NIP-72: a post waits in [State.Pending] for an [Approval].
//
// # Ranks
//
// The founder and the moderators have rank 0. A member may award any rank with a
// greater number than their own, and may ban anyone of such a rank.
//
// There are two ways to remove a member. A [MemberBan] removes only that member. The
// awards that they signed stay valid, even those signed after the ban, unless you
// resolve with [BansVoidAwards]. Revoking the member's [Award] removes them and everyone
// who depended on it, unless another award gives them a rank. [State.IfRevoked] shows
// who. To revoke an award, its author signs moot.Delete of it. A ban, report
// or approval is undone in the same way.
//
// Specs: NIP-72, and "Hierarchical Communities" in NIP.md of the Agora app,
// https://github.com/2ro/eranos.
package hierarchy
