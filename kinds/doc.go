// Package kinds handles an event of any kind that the module knows. Call
// [Parse] for a model to switch on, [Validate] to check every rule, or give
// [Policy] to a relay.
//
// Some kinds are shared with other software. Unless such an event carries the
// markers of one of our specs, Validate judges it by its base NIP alone, or
// finds it unknown, so nobody's good event is refused. The Validate function of
// a spec's own package is stricter.
package kinds
