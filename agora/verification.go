package agora

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Verification says that its author vouches for a campaign (kind 1985, in the
// namespace "agora.verified"). Always show who that is. It names the campaign and
// not a version, so it outlasts an edit, even of the bitcoin address. Take it back
// with [Curation.Retract] or [Verifier.Retract].
type Verification struct {
	moot.Meta
	Campaign moot.Address
}

const (
	verifiedValue  = "verified"
	campaignPrefix = "33863:"
)

var campaignType = model.AddressOf(KindCampaign)

func (v *Verification) table(t *wire.Table) {
	model.Kind(t, &v.Meta, KindLabel)
	if t.Reading() && !isVerification(t.Event()) {
		t.NotMine("it is not one of Agora's verifications")
		return
	}
	t.Fixed("L", verificationNamespace)
	t.Fixed("l", verifiedValue, verificationNamespace)
	wire.Essential(t, "a", &v.Campaign, campaignType)
	t.Alt("Campaign verification")
}

func isVerification(ev *nostr.Event) bool {
	return ev.Kind == KindLabel && wire.Has(ev.Tags, "L", verificationNamespace) &&
		wire.Has(ev.Tags, "l", verifiedValue, verificationNamespace) && wire.Prefixed(ev.Tags, "a", campaignPrefix) != ""
}

// ParseVerification reads a kind 1985 event that labels a campaign "verified" in
// the namespace "agora.verified". Any other is moot.ErrWrongKind.
func ParseVerification(ev *nostr.Event) (Verification, error) {
	return wire.Parse(ev, (*Verification).table)
}

// Validate implements [moot.Model].
func (v Verification) Validate() error { return wire.Validate(v, (*Verification).table) }

// Build implements [moot.Model].
func (v Verification) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(v, author, at, (*Verification).table)
}
