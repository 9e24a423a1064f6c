package agora

import (
	"slices"

	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// Providers says whose zap receipts to believe: the keys with which LNURL
// servers sign. The zero value believes nobody.
type Providers struct {
	// Keys are believed whoever the recipient is. Where a bounty is at stake,
	// list the wallet services that you trust here, and leave Of unset.
	Keys []string
	// Of, if set, gives more keys to believe for one recipient. As NIP-57 has it,
	// that is the nostrPubkey of the server in the recipient's profile. An entrant
	// who runs that server can then take first place without paying.
	//
	// A malformed key matches nothing, and nor does the recipient's own or that of
	// the post's author. A resolver asks once for each recipient, before it has
	// checked the receipt that names them.
	Of func(recipient string) []string

	anyone bool
}

// AnyProvider believes every receipt that is consistent, so that anyone can
// take first place without paying. Use it only where nothing is at stake.
func AnyProvider() Providers { return Providers{anyone: true} }

func (p Providers) check() error { return model.CheckKeys("providers", p.Keys...) }

// believer applies Providers for one call of a resolver.
type believer struct {
	Providers
	keys    map[string]bool
	answers map[string][]string
}

func (p Providers) believer() *believer {
	return &believer{Providers: p, keys: input.Set(p.Keys...), answers: map[string][]string{}}
}

func (b *believer) believes(provider, recipient, author string) bool {
	switch {
	case b.anyone || b.keys[provider]:
		return true
	case b.Of == nil || provider == recipient || provider == author || !wire.IsHex(provider, 64):
		return false
	}
	keys, asked := b.answers[recipient]
	if !asked {
		keys = b.Of(recipient)
		b.answers[recipient] = keys
	}
	return slices.Contains(keys, provider)
}
