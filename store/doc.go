// Package store keeps events on disk, in one SQLite file. Call [Open], and give the
// [Store] to live.WithStore, or to any Load function to work offline.
//
// A store verifies what it saves. It keeps old versions and deleted events, as
// resolvers decide what is current. It needs no cgo, but is not built for js/wasm.
package store
