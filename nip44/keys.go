package nip44

import (
	"crypto/hkdf"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"

	"github.com/nostrmoot/moot/internal/crypto/curve"
)

var errZeroKey = errors.New("nip44: key is the zero value")

// A SecretKey is your own key. It prints redacted. The zero value is not usable.
type SecretKey struct{ secret curve.Secret }

// A PublicKey is the other party's key. The zero value is not usable.
type PublicKey struct{ point *curve.Point }

// A ConversationKey is the key that two parties share. It prints redacted and is
// safe for concurrent use. The zero value is not usable.
type ConversationKey struct {
	key func() *[32]byte // a function, so that fmt cannot reach the bytes
}

// ParseSecretKey reads 64 hex digits. Its errors never quote them.
func ParseSecretKey(hex string) (SecretKey, error) {
	secret, err := curve.ParseSecret(hex)
	if err != nil {
		return SecretKey{}, fmt.Errorf("nip44: %w", err)
	}
	return SecretKey{secret}, nil
}

// ParsePublicKey reads 64 lower-case hex digits that name a point on the curve.
func ParsePublicKey(hex string) (PublicKey, error) {
	point, err := curve.ParsePublic(hex)
	if err != nil {
		return PublicKey{}, fmt.Errorf("nip44: %w", err)
	}
	return PublicKey{point}, nil
}

// NewConversationKey derives the shared key. Both parties get the same one.
func NewConversationKey(own SecretKey, peer PublicKey) (ConversationKey, error) {
	if own.secret == nil || peer.point == nil {
		return ConversationKey{}, errZeroKey
	}
	key, err := hkdf.Extract(sha256.New, own.secret.Shared(peer.point), []byte("nip44-v2"))
	if err != nil {
		return ConversationKey{}, fmt.Errorf("nip44: %w", err)
	}
	return ConversationKeyFromBytes([32]byte(key)), nil
}

// ConversationKeyFromBytes adopts a key that was derived elsewhere.
func ConversationKeyFromBytes(key [32]byte) ConversationKey {
	return ConversationKey{func() *[32]byte { return &key }}
}

// Bytes returns the key itself, which opens every message between the two parties.
func (k ConversationKey) Bytes() [32]byte {
	if k.key == nil {
		return [32]byte{}
	}
	return *k.key()
}

// Format prints a placeholder for every verb.
func (SecretKey) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, "nip44.SecretKey(redacted)") }

// Format prints a placeholder for every verb.
func (ConversationKey) Format(f fmt.State, _ rune) {
	_, _ = io.WriteString(f, "nip44.ConversationKey(redacted)")
}
