package agora

import (
	"slices"

	"github.com/nostrmoot/moot/internal/model"
	"github.com/nostrmoot/moot/internal/pile"
)

// Providers says whose zap receipts to believe: the keys with which LNURL
// servers sign. The zero value believes nobody.
type Providers struct {
	// Keys are believed whoever the recipient is.
	Keys []string
	// Of, if set, gives the keys believed for one recipient. As NIP-57 has it,
	// that is the nostrPubkey of the server in the recipient's profile, which
	// may be a server of their own. A resolver asks once for each recipient,
	// before it has checked the receipt that names them.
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
	err     error // about the first bad key
}

func (p Providers) believer() *believer {
	return &believer{Providers: p, keys: pile.Set(p.Keys...), answers: map[string][]string{}, err: p.check()}
}

func (b *believer) believes(provider, recipient string) bool {
	if b.anyone || b.keys[provider] {
		return true
	}
	keys, asked := b.answers[recipient]
	if !asked && b.Of != nil {
		keys = b.Of(recipient)
		b.answers[recipient] = keys
		if b.err == nil {
			b.err = model.CheckKeys("providers", keys...)
		}
	}
	return slices.Contains(keys, provider)
}
