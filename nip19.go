package moot

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"strings"

	"github.com/btcsuite/btcd/btcutil/bech32"

	"github.com/nostrmoot/moot/internal/wire"
)

// maxBech32 is the length that NIP-19 suggests as a limit.
const maxBech32 = 5000

// The entry types of NIP-19.
const (
	entrySpecial = iota
	entryRelay
	entryAuthor
	entryKind
)

// ParsePubKey turns what people paste into a public key in lower-case hex. It
// takes hex, npub or nprofile, in either case, with or without "nostr:" and
// surrounding space. Its errors do not quote the input, which may be a secret.
func ParsePubKey(s string) (string, error) {
	s = unpaste(s)
	if len(s) == 64 && wire.IsHex(strings.ToLower(s), 64) {
		return strings.ToLower(s), nil
	}
	prefix, data, err := decodeBech32("public key", s, "64 hex digits, an npub or an nprofile")
	switch {
	case err != nil:
		return "", err
	case prefix == "nsec":
		return "", wire.Invalid("public key", "", "is a secret key (nsec); keep it private")
	case prefix == "nprofile":
		entries, _ := splitEntries(data)
		data = entries.first(entrySpecial)
	case prefix != "npub":
		data = nil
	}
	if len(data) != 32 {
		return "", wire.Invalid("public key", "", "must be an npub or nprofile of 32 bytes")
	}
	return hex.EncodeToString(data), nil
}

// Npub returns a public key, given in lower-case hex, in the form to show people.
func Npub(pubKey string) (string, error) {
	if !wire.IsHex(pubKey, 64) {
		return "", wire.Invalid("public key", "", "must be 64 lower-case hex digits")
	}
	data, _ := hex.DecodeString(pubKey)
	return bech32.EncodeFromBase256("npub", data)
}

// ParseNaddr reads a NIP-19 naddr, with or without "nostr:". Hints that are
// not relay URLs are left out.
func ParseNaddr(s string) (a Address, relays []string, err error) {
	prefix, data, err := decodeBech32("naddr", unpaste(s), "bech32")
	if err != nil {
		return Address{}, nil, err
	}
	entries, whole := splitEntries(data)
	author, kind := entries.first(entryAuthor), entries.first(entryKind)
	switch {
	case prefix != "naddr":
		return Address{}, nil, wire.Invalid("naddr", s, "must start with naddr1")
	case !whole || len(entries[entrySpecial]) == 0 || len(author) != 32 || len(kind) != 4:
		return Address{}, nil, wire.Invalid("naddr", s, "must hold an identifier, a 32-byte author and a 4-byte kind")
	case binary.BigEndian.Uint32(kind) > wire.MaxKind:
		return Address{}, nil, wire.Invalid("naddr", s, "must have a kind from 0 to 65535")
	}
	for _, hint := range entries[entryRelay] {
		if relay, _ := wire.ParseRelay(string(hint)); relay != "" {
			relays = append(relays, relay)
		}
	}
	return Address{int(binary.BigEndian.Uint32(kind)), hex.EncodeToString(author), string(entries.first(entrySpecial))}, relays, nil
}

// Naddr returns a as a NIP-19 naddr with optional relay hints. The identifier
// and each hint must fit in 255 bytes.
func (a Address) Naddr(relays ...string) (string, error) {
	author, err := hex.DecodeString(a.PubKey)
	if err != nil || !wire.IsHex(a.PubKey, 64) || a.Kind < 0 || a.Kind > wire.MaxKind {
		return "", wire.Invalid("address", a.String(), "must have a kind from 0 to 65535 and a lower-case hex pubkey")
	}
	var data []byte
	add := func(typ byte, value []byte) {
		if len(value) > math.MaxUint8 {
			err = fmt.Errorf("%w: %s is longer than the 255 bytes an naddr can hold", ErrTooLarge, wire.Quote(string(value)))
		}
		data = append(append(data, typ, byte(len(value))), value...)
	}
	add(entrySpecial, []byte(a.Identifier))
	for _, relay := range relays {
		if url, _ := wire.ParseRelay(relay); url == "" {
			return "", wire.Invalid("relay", relay, "must be a ws or wss URL")
		}
		add(entryRelay, []byte(relay))
	}
	add(entryAuthor, author)
	add(entryKind, binary.BigEndian.AppendUint32(nil, uint32(a.Kind)))
	if err != nil {
		return "", err
	}
	naddr, err := bech32.EncodeFromBase256("naddr", data)
	if len(naddr) > maxBech32 {
		return "", fmt.Errorf("%w: naddr of %d characters, the limit is %d", ErrTooLarge, len(naddr), maxBech32)
	}
	return naddr, err
}

func unpaste(s string) string {
	const scheme = "nostr:"
	if s = strings.TrimSpace(s); hasPrefixFold(s, scheme) {
		return strings.TrimSpace(s[len(scheme):])
	}
	return s
}

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}

// decodeBech32 hides the library's errors, which quote their input.
func decodeBech32(field, s, want string) (prefix string, data []byte, err error) {
	if len(s) > maxBech32 {
		return "", nil, fmt.Errorf("%w: %s of %d characters, the limit is %d", ErrTooLarge, field, len(s), maxBech32)
	}
	prefix, data, err = bech32.DecodeNoLimit(s)
	if err == nil {
		data, err = bech32.ConvertBits(data, 5, 8, false)
	}
	if err != nil {
		return "", nil, wire.Invalid(field, "", "must be "+want+", with a checksum that holds")
	}
	return prefix, data, nil
}

// entries are NIP-19's values by type. Unknown types are skipped.
type entries [entryKind + 1][][]byte

func splitEntries(data []byte) (e entries, whole bool) {
	for len(data) > 0 {
		if len(data) < 2 || len(data) < 2+int(data[1]) {
			return entries{}, false
		}
		typ, end := int(data[0]), 2+int(data[1])
		if typ < len(e) {
			e[typ] = append(e[typ], data[2:end])
		}
		data = data[end:]
	}
	return e, true
}

func (e entries) first(typ int) []byte {
	if len(e[typ]) == 0 {
		return nil
	}
	return e[typ][0]
}
