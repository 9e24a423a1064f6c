// Package committee is the committees of a meetup or club, with their members
// and open positions. Sign a [Committee], [Member] or [Opening] with moot.Sign,
// and call [Resolve] or [Load] for the page that shows them.
//
// To edit one, parse it, change it and sign it again. To remove one, sign
// moot.Delete of its event.
//
// Spec: "Committee Structures", a draft NIP, as used by
// https://github.com/KC-Bitcoiners/website.
package committee
