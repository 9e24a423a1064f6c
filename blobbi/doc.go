// Package blobbi implements Blobbi virtual pets. Create a pet with [NewEgg] and sign
// it with moot.Sign. Call [Resolve] or [Load] for an owner's pets and [Profile].
//
// An event has the pet's stats at the time it was written. [Pet.Decay] computes them
// for a later time, and [ResolveInteractions] adds the care that others have given
// since. [Pet.Care], [Pet.Sleep], [Pet.Hatch] and the other steps return a new pet
// to sign. They do no I/O, read no clock, and do not change their receiver.
//
// The format has three generations. Parse reads all three. Build writes the
// generation that today's apps show.
//
// Spec: NIP-BB by Danifra, https://github.com/Danidfra/nostr-pet, continued by
// https://github.com/Danidfra/blobbi-kit.
package blobbi
