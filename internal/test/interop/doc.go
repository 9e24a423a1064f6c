// Package interop tests that every loader gives the same answer through a relay
// as from memory. It always runs against the module's test relay, and against
// the one on loopback that MOOT_RELAY names. It also tests that every loader
// withstands malformed events from the authors that it trusts.
package interop
