// Package nip44 encrypts and decrypts NIP-44 version 2 payloads. Call
// [NewConversationKey] once for a pair of keys, then its Encrypt and Decrypt
// methods. A moot.Key does both steps for you.
//
// Texts of 65,536 bytes and more use the NIP's long length prefix, which older software refuses.
//
// A payload proves that one of the two keys made it, but not which key. So first
// verify the event that carries the payload.
//
// Spec: https://github.com/nostr-protocol/nips/blob/master/44.md
package nip44
