// Package letter sends and reads personal letters on decorated stationery. To send,
// call [Seal] and sign the result with moot.Sign. To read, call [ParseLetter] and
// [Letter.Open]. [Resolve] and [Load] list a user's letters.
//
// Only the contents are private. The sender, the recipient and the time are public.
// Package dm hides the sender and the time too.
//
// Spec: "Personal Letters" by Chad Curtis,
// https://gitlab.com/chad.curtis/lief/-/blob/main/NIP.md, as apps implement it.
package letter
