// Package hierarchy implements ranked communities: NIP-72 communities in which
// authority passes down a chain of NIP-58 badge awards. Call [Found] to start a
// community. Call [Resolve] or [Load] for its members, its bans and its feed.
//
// The founder and the moderators have rank 0. A member may award any rank with a
// greater number than their own, and may ban anyone of such a rank.
//
// There are two ways to remove a member. A [MemberBan] removes only that member. The
// awards that they signed stay valid, even those signed after the ban, unless you
// resolve with [BansVoidAwards]. Revoking the
// member's [Award] also removes everyone who depended on it, and [State.IfRevoked]
// shows who. To revoke an award, its author signs moot.Delete of it. A ban or report
// is undone in the same way.
//
// Spec: "Hierarchical Communities" in NIP.md of the Agora app, https://github.com/2ro/eranos.
package hierarchy
