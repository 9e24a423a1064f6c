// Package colormoment is a palette posted to share a mood. Sign a [Moment] with
// moot.Sign, and read one with [ParseMoment].
//
// Spec: "Color Moments" by Chad Curtis,
// https://gitlab.com/chad.curtis/espy/-/blob/main/NIP.md, as apps implement it.
package colormoment
