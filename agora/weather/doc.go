// Package weather reads and writes weather stations and their measurements. Call
// [Resolve] or [Load] for a station's latest values. Each station has its own key,
// and signs a [Station] and every [Reading] with it.
//
// Spec: the weather draft by Sam Thomson, https://github.com/nostr-protocol/nips/pull/2163.
package weather
