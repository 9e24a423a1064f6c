// Package avatar reads and sets the shape that masks a profile picture. Call [ParseProfile]
// on a user's kind 0 event, then [Profile.Mask] for the emoji to draw. To set or clear the
// shape, change [Profile.Shape] and sign the profile with moot.Sign.
//
// Spec: "Kind 0 Extension: Avatar Shape" in Agora's NIP.md, https://github.com/2ro/eranos.
package avatar
