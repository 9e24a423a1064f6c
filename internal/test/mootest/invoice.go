package mootest

import (
	"crypto/sha256"
	"slices"

	"github.com/btcsuite/btcd/btcutil/bech32"
)

// Invoice makes an unsigned BOLT 11 invoice, with the hashes of those texts that are not empty.
func Invoice(prefix, preimage, description string) string {
	hash := func(typ byte, text string) []byte {
		if text == "" {
			return nil
		}
		sum := sha256.Sum256([]byte(text))
		return append([]byte{typ, 1, 20}, Must(bech32.ConvertBits(sum[:], 8, 5, true))...)
	}
	return Must(bech32.Encode(prefix, slices.Concat(make([]byte, 7), hash(1, preimage), hash(23, description), make([]byte, 104))))
}
