// Package curve does all the arithmetic that touches a secret key, in constant time:
// deriving its public key, signing, and the secret that NIP-04 and NIP-44 share.
package curve

import (
	"crypto/rand"
	"encoding/hex"
	"errors"

	secp256k1 "gitlab.com/yawning/secp256k1-voi"
	"gitlab.com/yawning/secp256k1-voi/secec/bitcoin"

	"github.com/nostrmoot/moot/internal/wire"
)

// Secret hands out a secret key. It is a function so that no verb of fmt can
// reach the bytes, even through an unexported field.
type Secret func() *secp256k1.Scalar

// A Point is a public key.
type Point = secp256k1.Point

// NewSecret accepts 32 bytes in [1, n-1]. Its errors never quote them.
func NewSecret(b []byte) (Secret, error) {
	if len(b) != 32 {
		return nil, errors.New("secret key must be 32 bytes")
	}
	scalar, err := secp256k1.NewScalarFromCanonicalBytes((*[32]byte)(b))
	if err != nil || scalar.IsZero() != 0 {
		return nil, errors.New("secret key is outside the range of secp256k1")
	}
	return func() *secp256k1.Scalar { return scalar }, nil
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
func ParsePublic(s string) (*Point, error) {
	const evenY = 2
	b, err := hex.AppendDecode([]byte{evenY}, []byte(s[:min(len(s), 64)]))
	if err != nil || !wire.IsHex(s, 64) {
		return nil, errors.New("public key must be 64 lower-case hex digits")
	}
	point, err := secp256k1.NewPointFromBytes(b)
	if err != nil {
		return nil, errors.New("public key is not on the curve")
	}
	return point, nil
}

// Shared returns the unhashed x coordinate of the ECDH point.
func (s Secret) Shared(peer *Point) []byte {
	x, _ := secp256k1.NewIdentityPoint().ScalarMult(s(), peer).XBytes() // not at infinity: the group's order is prime
	return x
}

// A Signer signs a hash by BIP-340, with fresh randomness each time.
type Signer func(hash []byte) ([]byte, error)

// Signer returns the secret's signer, and its public key in hex.
func (s Secret) Signer() (Signer, string) {
	key, _ := bitcoin.NewSchnorrPrivateKey(s().Bytes()) // NewSecret has checked the range
	return func(hash []byte) ([]byte, error) { return key.Sign(rand.Reader, hash, nil) }, hex.EncodeToString(key.PublicKey().Bytes())
}
