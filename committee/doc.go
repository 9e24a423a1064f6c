// Package committee reads and writes the committees of a meetup or club, with their
// members and open positions. Sign a [Committee], [Member] or [Opening] with
// moot.Sign. Call [Resolve] or [Load] to list them.
//
// To edit a record, parse it, change it and sign it again; for a committee use moot.Edit,
// since another key's version would be a second committee. To remove a record, sign
// moot.Delete of its event.
//
// Spec: "Committee Structures", a draft NIP, as used by https://github.com/KC-Bitcoiners/website.
package committee
