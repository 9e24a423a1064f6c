package civic

import (
	"cmp"
	"strings"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// DefaultValidity is how long an [Attestation] lasts unless a [Trust] says otherwise.
const DefaultValidity = 365 * 24 * time.Hour

// A Trust says whose attestations count in one jurisdiction. No event announces
// an issuer or a revocation, so both come from you. The zero value trusts nobody.
type Trust struct {
	Jurisdiction string        // matched exactly: a city's attestation does not count for its county
	Issuers      []string      // public keys
	Validity     time.Duration // from an attestation's date; zero is DefaultValidity
	RevokedIDs   []string      // ids of attestations that no longer count
}

// A policy is a checked Trust, ready for look-ups.
type policy struct {
	issuers, revoked map[string]bool
	validity         nostr.Timestamp
}

// policies are by jurisdiction.
type policies map[string]policy

func newPolicies(trusts ...Trust) (policies, error) {
	all := make(policies, len(trusts))
	for _, trust := range trusts {
		if err := trust.check(); err != nil {
			return nil, err
		}
		if _, repeated := all[trust.Jurisdiction]; repeated {
			return nil, wire.Invalid("jurisdiction", trust.Jurisdiction, "must have only one Trust")
		}
		validity := nostr.Timestamp(cmp.Or(trust.Validity, DefaultValidity) / time.Second)
		all[trust.Jurisdiction] = policy{input.Set(trust.Issuers...), input.Set(trust.RevokedIDs...), validity}
	}
	return all, nil
}

func (t Trust) check() error {
	if t.Jurisdiction == "" && len(t.Issuers) > 0 {
		return wire.Invalid("jurisdiction", "", "is required when there are issuers")
	}
	// Less than a second is surely a number of seconds or days.
	if t.Validity != 0 && t.Validity < time.Second {
		return wire.Invalid("validity", t.Validity.String(), "must be at least a second")
	}
	for _, id := range t.RevokedIDs {
		if !wire.IsHex(id, 64) {
			return wire.Invalid("revoked ids", id, "must be an event id in lower-case hex")
		}
	}
	return model.CheckKeys("issuers", t.Issuers...)
}

// selectAttestations returns the newest valid attestation for each jurisdiction and
// wanted subject, newest first.
func (all policies) selectAttestations(in *input.Events, wanted func(subject string) bool) []Attestation {
	selected := in.Select(func(ev *nostr.Event) moot.Reason {
		if ev.Kind != KindAttestation {
			return moot.ReasonUnrelated
		}
		// Strict parsing later checks that the p and j tags agree with this.
		jurisdiction, subject := cutLast(strings.TrimPrefix(wire.Value(ev.Tags, "d"), attestationSlugPrefix))
		policy, known := all[jurisdiction]
		switch {
		case !known || !wanted(subject):
			return moot.ReasonUnrelated
		case !policy.issuers[ev.PubKey]:
			return moot.ReasonUntrusted
		}
		return input.Wanted
	})
	var valid []Attestation
	seen := make(map[[2]string]bool, len(selected))
	for ev, a := range input.Each(in, selected, strictParser((*Attestation).table)) {
		switch policy, key := all[a.Jurisdiction], [2]string{a.Jurisdiction, a.Subject}; {
		case policy.revoked[a.ID]:
			in.Reject(ev, ReasonRevoked, nil)
		case in.IsFuture(ev): // or its validity would be longer
			in.Reject(ev, moot.ReasonFuture, nil)
		case a.CreatedAt < in.Now() && in.Now()-a.CreatedAt > policy.validity:
			in.Reject(ev, moot.ReasonExpired, nil)
		case seen[key]:
			in.Reject(ev, moot.ReasonSuperseded, nil)
		default:
			seen[key] = true
			valid = append(valid, a)
		}
	}
	return valid
}

func subjects(attestations []Attestation) map[string]bool {
	set := make(map[string]bool, len(attestations))
	for _, a := range attestations {
		set[a.Subject] = true
	}
	return set
}
