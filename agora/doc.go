// Package agora is activist actions, leaderboards and chat by place. Call
// [LoadActions] for the actions to show, [LoadSubmissions] for the ranking of
// one, and [LoadStats] for a country's leaderboards. Each has a resolver of the
// same name for events that you already hold.
//
// # Trust
//
// You name the admins. They appoint [Organizers], each for one country, who may
// publish that country's [Action], [Pins] and [Stats] events. You also name the
// [Providers] whose zap receipts to believe, since anyone can sign one for any amount.
//
// # Indexing
//
// [ComputeStats] makes a snapshot from comments, actions and receipts. Sign it
// to be the indexer, or compare it with a published one to audit that.
//
// # Geo chat
//
// Sign a [Message] or [Heartbeat] with the user's key or a [Ghost]. Relays do not
// store them, so subscribe with [ChatFilters] on the relays that a [Catalogue]
// picks, and give what arrives to [ResolveChat]. This package opens no socket.
//
// Spec: NIP.md of the Agora app, https://github.com/2ro/eranos. Its geo chat is
// shared with Bitchat, https://github.com/permissionlesstech/bitchat.
package agora
