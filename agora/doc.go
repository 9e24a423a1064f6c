// Package agora implements campaigns, pledges, activist actions, leaderboards and
// chat by place. For what today's Agora app shows, call [LoadCampaigns] and
// [LoadPledges]. For its older design with organizers, call [LoadActions],
// [LoadSubmissions] and [LoadStats]. Each loader has a matching resolver, for events
// that you already have.
//
// # Campaigns and pledges
//
// Anyone may publish a [Campaign], or a pledge, which is an [Action] without a type.
// You name the [Moderators], who hide and feature them with a [Label], and vouch for a
// campaign with a [Verification]. This package fetches nothing from a blockchain.
//
// # Trust
//
// You name the admins. They appoint [Organizers]. An organizer may publish the
// [Action], [Pins] and [Stats] events of one country. You also name the [Providers]
// whose zap receipts you trust, because anyone can sign a receipt for any amount.
//
// # Indexing
//
// [ComputeStats] makes a snapshot from comments, actions and receipts. Sign the
// snapshot to act as the indexer, or use it to audit a published snapshot.
//
// # Geo chat
//
// Sign a [Message] or [Heartbeat] with the user's key or a [Ghost]. Relays do not
// store these events. Subscribe with [ChatFilters] on the relays that a [Catalogue]
// picks, and pass the events to [ResolveChat]. This package opens no socket.
//
// Spec: NIP.md of the Agora app, https://github.com/2ro/eranos. Its geo chat is
// shared with Bitchat, https://github.com/permissionlesstech/bitchat.
package agora
