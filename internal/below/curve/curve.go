// Package curve checks secp256k1 keys and derives the secret that NIP-04 and
// NIP-44 share.
package curve

import (
	"encoding/hex"
	"errors"

	"github.com/btcsuite/btcd/btcec/v2"
	"github.com/btcsuite/btcd/btcec/v2/schnorr"

	"github.com/nostrmoot/moot/internal/below/wire"
)

// Secret hands out a secret key. It is a function so that no verb of fmt can
// reach the bytes, even through an unexported field.
type Secret func() *btcec.PrivateKey

// NewSecret accepts 32 bytes in [1, n-1]. Its errors never quote them.
func NewSecret(b []byte) (Secret, error) {
	if len(b) != 32 {
		return nil, errors.New("secret key must be 32 bytes")
	}
	var scalar btcec.ModNScalar
	if overflow := scalar.SetByteSlice(b); overflow || scalar.IsZero() {
		return nil, errors.New("secret key is outside the range of secp256k1")
	}
	key := btcec.PrivKeyFromScalar(&scalar)
	return func() *btcec.PrivateKey { return key }, nil
}

// ParseSecret is [NewSecret] for hex.
func ParseSecret(s string) (Secret, error) {
	b, err := hex.DecodeString(s[:min(len(s), 64)])
	if err != nil || len(s) != 64 {
		return nil, errors.New("secret key must be 64 hex digits")
	}
	return NewSecret(b)
}

// ParsePublic accepts the lower-case hex x coordinate of a point on the curve.
func ParsePublic(s string) (*btcec.PublicKey, error) {
	b, err := hex.DecodeString(s[:min(len(s), 64)])
	if err != nil || !wire.IsHex(s, 64) {
		return nil, errors.New("public key must be 64 lower-case hex digits")
	}
	key, err := schnorr.ParsePubKey(b)
	if err != nil {
		return nil, errors.New("public key is not on the curve")
	}
	return key, nil
}

// Shared returns the unhashed x coordinate of the ECDH point.
func (s Secret) Shared(peer *btcec.PublicKey) []byte {
	return btcec.GenerateSharedSecret(s(), peer)
}
