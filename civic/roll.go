package civic

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
)

// A Roll is who is attested in a jurisdiction.
type Roll struct {
	Attestations []Attestation // each subject's newest valid attestation, newest first

	attested map[string]bool
	input    *input.Events
}

// IsAttested reports whether a key is on the roll.
func (r *Roll) IsAttested(key string) bool {
	if r.attested == nil { // it was decoded, not resolved
		return slices.ContainsFunc(r.Attestations, func(a Attestation) bool { return a.Subject == key })
	}
	return r.attested[key]
}

// Ignored returns the events that did not count, and why.
func (r *Roll) Ignored() []moot.Rejection { return r.input.Ignored() }

// ResolveRoll lists the keys that a trusted issuer has attested. It ignores
// attestations that are invalid, revoked, dated in the future or expired. One valid
// attestation from any trusted issuer is enough.
func ResolveRoll(trust Trust, events []*nostr.Event, opts ...moot.Option) (*Roll, error) {
	policies, err := newPolicies(trust)
	if err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	attestations := policies.selectAttestations(in, func(string) bool { return true })
	return &Roll{attestations, subjects(attestations), in}, nil
}
