// Package weather is weather stations and what they measure. Call [Resolve] or
// [Load] for a station's latest values. A station has its own key, with which it
// signs a [Station] and each [Reading].
//
// Spec: the weather draft by Sam Thomson,
// https://github.com/nostr-protocol/nips/pull/2163.
package weather
