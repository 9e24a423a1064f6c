package moot

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// An Address names a replaceable or addressable event across its versions.
// Addresses are comparable. The zero value names nothing.
type Address struct {
	Kind       int
	PubKey     string
	Identifier string // the "d" tag; empty for a replaceable kind
}

// ParseAddress reads "kind:pubkey:d", where d may hold colons, or an naddr.
func ParseAddress(s string) (Address, error) {
	if hasPrefixFold(unpaste(s), "naddr1") {
		a, _, err := ParseNaddr(s)
		return a, err
	}
	a, err := wire.ParseAddress[Address](s)
	if err != nil {
		return Address{}, wire.Invalid("address", s, err.Error())
	}
	return a, nil
}

var addressType = wire.Scalar(wire.ParseAddress[Address], Address.String)

// AddressOf returns the address of ev, or zero if its kind has none.
func AddressOf(ev *nostr.Event) Address {
	switch {
	case ev == nil:
		return Address{}
	case nostr.IsReplaceableKind(ev.Kind):
		return Address{Kind: ev.Kind, PubKey: ev.PubKey}
	case nostr.IsAddressableKind(ev.Kind):
		return Address{ev.Kind, ev.PubKey, wire.Value(ev.Tags, "d")}
	}
	return Address{}
}

// IsZero reports whether a names nothing.
func (a Address) IsZero() bool { return a == Address{} }

// String returns "kind:pubkey:d", or "" for the zero value.
func (a Address) String() string {
	if a.IsZero() {
		return ""
	}
	return strconv.Itoa(a.Kind) + ":" + a.PubKey + ":" + a.Identifier
}

// Compare orders addresses by kind, key and identifier.
func (a Address) Compare(b Address) int {
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), strings.Compare(a.PubKey, b.PubKey), strings.Compare(a.Identifier, b.Identifier))
}

// MarshalText returns the same as String.
func (a Address) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText is [ParseAddress], with empty text for the zero value.
func (a *Address) UnmarshalText(text []byte) (err error) {
	if *a = (Address{}); len(text) > 0 {
		*a, err = ParseAddress(string(text))
	}
	return err
}
