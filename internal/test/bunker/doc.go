// Package bunker tests the manual's signers: go-nostr's bunker client, on loopback, and an ncryptsec.
package bunker
