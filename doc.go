// Package moot has what every kind of event in this module shares. Call [Sign] to
// turn a model into a signed event, and [Current] to drop the fetched events that are
// forged, replaced, deleted or expired. Each spec has a package of its own, such as
// hierarchy, committee, communikey, civic and agora.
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
// function is strict, and checks it. An edit keeps whatever the model does not
// understand; see [Meta].
//
// # Resolvers
//
// A resolver, named Resolve or ResolveX, turns any slice of events into the
// answer that an app shows. It does no I/O, and counts an event only if its id and
// signature are valid. Its result lists each event that it ignored, as a [Rejection].
// Results point at the events that they were given, so do not change those.
//
// # Loaders
//
// A loader, named Load or LoadX, fetches what a resolver needs from a [Source]
// and calls it. If it cannot know that it has everything, it returns what it
// has beside an [IncompleteError]. Package live keeps any loader's answer current.
package moot
