// Package letter is personal letters on decorated stationery. Call [Seal] and
// sign the result with moot.Sign; call [ParseLetter] and [Letter.Open] to read
// one. [Resolve] and [Load] list a user's letters.
//
// A letter is as private as a sealed envelope: who wrote to whom, and when, is
// public. Package dm hides that too.
//
// Spec: "Personal Letters" by Chad Curtis,
// https://gitlab.com/chad.curtis/lief/-/blob/main/NIP.md, as apps implement it.
package letter
