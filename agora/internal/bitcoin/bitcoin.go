// Package bitcoin checks the two forms of mainnet address that a campaign may have.
// Its errors are a [wire.Rule].
package bitcoin

import (
	"strings"

	"github.com/btcsuite/btcd/btcutil/bech32"

	"github.com/nostrmoot/moot/internal/wire"
)

const (
	errAddress wire.Rule = "must be a mainnet address that starts with bc1q or bc1p"
	errCode    wire.Rule = "must be a mainnet silent-payment code, which starts with sp1"
	errSum     wire.Rule = "must have a right checksum, in one letter case"
)

// CheckAddress accepts a SegWit version 0 or Taproot address (BIP 173, BIP 350).
// Coins sent to any other version or length could be spent by anyone.
func CheckAddress(text string) error {
	if !hasPrefix(text, "bc1q") && !hasPrefix(text, "bc1p") {
		return errAddress
	}
	prefix, words, checksum, err := bech32.DecodeGeneric(text)
	if err != nil || prefix != "bc" || len(words) == 0 || (words[0] == 0) != (checksum == bech32.Version0) {
		return errSum
	}
	program, err := bech32.ConvertBits(words[1:], 5, 8, false)
	if isKeyHash := words[0] == 0 && len(program) == 20; err != nil || !isKeyHash && len(program) != 32 {
		return wire.Rule("must be an address for 32 bytes, or for 20 if it starts with bc1q")
	}
	return nil
}

// LooksLikeCode reports whether text is meant as a silent-payment code.
func LooksLikeCode(text string) bool { return hasPrefix(text, "sp1") }

// CheckCode accepts a silent-payment code (BIP 352).
func CheckCode(text string) error {
	const longest, keysLength, incompatible = 1023, 66, 31
	if !LooksLikeCode(text) || len(text) > longest {
		return errCode
	}
	prefix, words, err := bech32.DecodeNoLimit(text)
	if err != nil || prefix != "sp" || len(words) == 0 {
		return errSum
	}
	// DecodeNoLimit takes either checksum, and does not say which it found.
	if again, err := bech32.EncodeM(prefix, words); err != nil || !strings.EqualFold(again, text) {
		return errSum
	}
	// Later versions may add data after the keys.
	keys, err := bech32.ConvertBits(words[1:], 5, 8, false)
	if err != nil || words[0] == incompatible || len(keys) < keysLength || words[0] == 0 && len(keys) > keysLength {
		return wire.Rule("must be a silent-payment code with two keys")
	}
	return nil
}

func hasPrefix(text, prefix string) bool {
	return len(text) >= len(prefix) && strings.EqualFold(text[:len(prefix)], prefix)
}
