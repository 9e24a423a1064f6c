// Package colormoment reads and writes colour palettes that users post to share a
// mood. Sign a [Moment] with moot.Sign, and read it with [ParseMoment].
//
// Spec: "Color Moments" by Chad Curtis,
// https://gitlab.com/chad.curtis/espy/-/blob/main/NIP.md, as apps implement it.
package colormoment
