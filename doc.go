// Package moot is what every kind of event in this module shares. Call [Sign]
// to turn a model into a signed event, and [Current] to find which fetched
// events still stand. The models and resolvers are in one package per spec:
// hierarchy, committee, communikey, civic, agora, profiletabs and blobbi.
//
// # Models
//
// A model is a plain struct for one kind of event. Fill it in and sign it, or
// parse it from an event, change a field and sign it again:
//
//	ev, err := moot.Sign(ctx, key, committee.Committee{Slug: "events", Title: "Events"})
//	c, err := committee.ParseCommittee(ev)
//
// Parsing is tolerant and does not check the signature. A package's Validate
// function is strict and does. An edit keeps whatever the model does not
// understand; see [Meta].
//
// # Resolvers
//
// A resolver, named Resolve or ResolveX, turns any slice of events into the
// answer an app shows. It does no I/O and trusts no event until its id and
// signature hold. Its result lists what it set aside, each as a [Rejection].
// Results point at the events they were given, so do not change those.
//
// # Loaders
//
// A loader, named Load or LoadX, fetches what a resolver needs from a [Source]
// and calls it. If it cannot know that it has everything, it returns what it
// has beside an [IncompleteError].
package moot
