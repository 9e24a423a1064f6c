// Package dm sends and reads private messages. Call [Send] to deliver a [Message],
// or [Compose] for only the events to publish, and [Resolve] or [Load] to decrypt an
// inbox into conversations.
//
// A message is an unsigned event, called a rumor. For each recipient, the rumor is
// encrypted into a [Seal] that the sender signs. The seal is encrypted into a [Wrap]
// that a throwaway key signs. So a relay learns only who receives it. Publish each
// wrap only to the relays that its recipient lists, as [Send] does; see [LoadRoutes].
//
// The older NIP-04 messages are read too, and written on request. They show everyone
// who wrote to whom and when.
//
// Specs: NIP-17, NIP-59 and NIP-04, https://github.com/nostr-protocol/nips.
package dm
