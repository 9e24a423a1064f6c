// Package interop tests that every loader gives the same answer through relays as
// from memory: on each preset of relaytest, on random limits, and on the relay on
// loopback that MOOT_RELAY names. It also tests that every loader withstands
// malformed events from the authors that it trusts.
package interop
