package communikey

import (
	"net/url"
	"strings"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Pointer is a community and the relays to look for it on. As text it is an
// ncommunity:// link.
type Pointer struct {
	PubKey string
	Relays []string
}

const pointerScheme = "ncommunity://"

// ParsePointer reads an ncommunity:// link, or a bare key in any form that
// moot.ParsePubKey accepts. Relays that are not ws or wss URLs are left out.
func ParsePointer(s string) (Pointer, error) {
	link, err := moot.ParseLink(s)
	if err == nil && !link.Address.IsZero() {
		return Pointer{}, wire.Invalid("public key", "", "must be a key, and not an address")
	}
	return Pointer{link.PubKey, link.Relays}, err
}

// String returns the link. It does not check the key or the relays; MarshalText does.
func (p Pointer) String() string {
	link, separator := pointerScheme+url.QueryEscape(p.PubKey), "?"
	for _, relay := range p.Relays {
		link += separator + "relay=" + strings.ReplaceAll(url.QueryEscape(relay), "+", "%20")
		separator = "&"
	}
	return link
}

// MarshalText returns the link, or an error if it would not read back.
func (p Pointer) MarshalText() ([]byte, error) {
	if err := model.CheckKeys("community", p.PubKey); err != nil {
		return nil, err
	}
	for _, relay := range p.Relays {
		if valid, _ := wire.ParseRelay(relay); valid == "" {
			return nil, wire.Invalid("relay", relay, "must be a ws or wss URL")
		}
	}
	return []byte(p.String()), nil
}

// UnmarshalText is [ParsePointer].
func (p *Pointer) UnmarshalText(text []byte) (err error) {
	*p, err = ParsePointer(string(text))
	return err
}
