// Package live keeps any loader's answer current. Call [Watch] with a function that
// loads, and range over [View.Updates]. With [WithStore] the answer survives a
// restart, and [Each] then gives a bot each item once.
//
// A view runs your function against a copy of the events that it keeps in memory,
// and notes what the function asks for. It subscribes to that on every relay, and
// fetches what it lacks. When something arrives, it runs the function again.
//
// So the function must get all its events from the source that it is given, and
// must do nothing that should not be done twice.
package live
