package agora

import (
	"slices"

	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Providers says whose zap receipts to trust: the keys that LNURL servers sign with.
// The zero value trusts nobody.
type Providers struct {
	// Keys are trusted for every recipient. If a bounty is at stake, list the wallet
	// services that you trust here, and leave Of unset.
	Keys []string
	// Of, if set, returns more keys to trust for one recipient. In NIP-57 this is the
	// nostrPubkey of the server in the recipient's profile. An entrant who runs that
	// server can then win without paying.
	//
	// A key matches nothing if it is malformed, the recipient's or the post author's. A
	// resolver calls Of once for each recipient, before it verifies the receipt.
	Of func(recipient string) []string

	anyone bool
}

// AnyProvider trusts every consistent receipt, so anyone can win without paying. Use
// it only where nothing is at stake. It does not count an invoice whose description
// hash differs, and one large wallet issues no others.
func AnyProvider() Providers { return Providers{anyone: true} }

func (p Providers) check() error { return model.CheckKeys("providers", p.Keys...) }

// A providerChecker caches the answers of Providers for one call of a resolver.
type providerChecker struct {
	Providers
	keys    map[string]bool
	answers map[string][]string
}

func (p Providers) newChecker() *providerChecker {
	return &providerChecker{Providers: p, keys: input.Set(p.Keys...), answers: map[string][]string{}}
}

func (c *providerChecker) trusts(provider, recipient, author string) bool {
	return c.anyone || c.names(provider, recipient, author)
}

// names reports whether the caller chose the provider, through Keys or Of.
func (c *providerChecker) names(provider, recipient, author string) bool {
	switch {
	case c.keys[provider]:
		return true
	case c.Of == nil || provider == recipient || provider == author || !wire.IsHex(provider, 64):
		return false
	}
	keys, asked := c.answers[recipient]
	if !asked {
		keys = c.Of(recipient)
		c.answers[recipient] = keys
	}
	return slices.Contains(keys, provider)
}
