package hierarchy

import (
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// An Award gives a badge to one or more keys (kind 8, NIP-58). Anyone can sign
// one: only [Resolve] can tell whether it grants anything. Revoking it takes it
// from all its recipients.
type Award struct {
	moot.Meta
	Badge      moot.Address
	Recipients []string
}

const badgePrefix = "30009:"

// The badge is the first "a" of its kind, whatever other "a" tags hold.
var awardedBadge = wire.Scalar(func(s string) (moot.Address, error) {
	if !strings.HasPrefix(s, badgePrefix) {
		return moot.Address{}, wire.Foreign("must be an address of kind 30009")
	}
	return parseBadgeAddress(s)
}, moot.Address.String)

func (a *Award) table(t *wire.Table) {
	model.Kind(t, &a.Meta, KindAward)
	if t.Reading() || !a.Badge.IsZero() {
		wire.Essential(t, "a", &a.Badge, awardedBadge)
	} else {
		t.Check(false, "a", "", "is required: set Badge, or award a rank that the community has")
	}
	wire.Repeated(t, "p", &a.Recipients, wire.Hex)
	t.Need(len(a.Recipients) > 0, "p", "", "is required")
}

// claimedBadge is Award.Badge as text, for the resolver, which has too many
// awards to copy each into a model.
func claimedBadge(ev *nostr.Event) string {
	if ev.Kind != KindAward {
		return ""
	}
	return wire.Prefixed(ev.Tags, "a", badgePrefix)
}

// recipient returns the key that an award's tag names, if it names one.
func recipient(tag nostr.Tag) (string, bool) {
	if len(tag) < 2 || tag[0] != "p" {
		return "", false
	}
	return tag[1], wire.IsHex(tag[1], 64)
}

// ParseAward reads a kind 8 event.
func ParseAward(ev *nostr.Event) (Award, error) { return wire.Parse(ev, (*Award).table) }

// Validate implements [moot.Model].
func (a Award) Validate() error { return wire.Validate(a, (*Award).table) }

// Build implements [moot.Model].
func (a Award) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(a, author, at, (*Award).table)
}
