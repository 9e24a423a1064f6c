// Package blobbi is Blobbi virtual pets. Make one with [NewEgg] and sign it with
// moot.Sign; call [Resolve] or [Load] for an owner's pets and [Profile].
//
// An event holds a pet's stats as they were when it was written. [Pet.Decay]
// gives them at a later time, and [ResolveInteractions] adds what others have
// done since. [Pet.Care], [Pet.Sleep], [Pet.Hatch] and the other steps each
// return the pet to sign next. They do no I/O, read no clock, and leave the pet
// they are given as it was.
//
// Three generations of the format exist. Parse reads them all, and Build writes
// the one that today's apps show.
//
// Spec: NIP-BB by Danifra, https://github.com/Danidfra/nostr-pet, as carried on
// by https://github.com/Danidfra/blobbi-kit.
package blobbi
