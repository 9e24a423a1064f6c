// Package kinds handles events of every kind that the module knows. Call [Parse] for a model
// to use in a type switch, or [Validate] to check every rule. Give [Policy] to a relay.
//
// Other software uses some of the same kinds. Validate applies a spec's rules only
// if the event has that spec's marker. Otherwise it applies only the base NIP, or
// reports an unknown kind. So it does not refuse other software's valid events. The
// Validate function in a spec's own package is stricter.
package kinds
