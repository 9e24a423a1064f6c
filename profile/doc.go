// Package profile reads and writes what a key says about itself: its [Profile] and its
// [RelayList]. Call [Load] with all the keys on a page, then [Directory.Name] for a
// name that is safe to show.
//
// Specs: NIP-01 and NIP-24 for profiles, and NIP-65 for relay lists.
package profile
