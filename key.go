package moot

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"

	"github.com/btcsuite/btcd/btcutil/bech32"
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/crypto/curve"
	"github.com/nostrmoot/moot/internal/crypto/nip04"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/nip44"
)

// A Key is a secret key held in memory. It is a nostr.Keyer and a
// [LegacyCipher], prints redacted, and is safe for concurrent use. The zero
// value is no key, and fails to sign.
type Key struct {
	secret func() *secrets // a function, which no verb of fmt can look into
	pubkey string
}

// secrets are a secret key in the forms that its uses need.
type secrets struct {
	scalar curve.Secret
	sign   curve.Signer
	nip44  nip44.SecretKey
}

// A LegacyCipher does the deprecated NIP-04 encryption, which nostr.Cipher does not cover.
type LegacyCipher interface {
	EncryptNIP04(ctx context.Context, plaintext, peer string) (string, error)
	DecryptNIP04(ctx context.Context, payload, peer string) (string, error)
}

var (
	_ nostr.Keyer  = Key{}
	_ LegacyCipher = Key{}

	errZeroKey = errors.New("key is the zero value; use GenerateKey or ParseKey")
)

// GenerateKey returns a new random key.
func GenerateKey() Key {
	for {
		var b [32]byte
		rand.Read(b[:])
		if secret, err := curve.NewSecret(b[:]); err == nil {
			return newKey(secret)
		}
	}
}

// ParseKey reads a secret key as 64 hex digits or an nsec. Its errors never quote it.
func ParseKey(s string) (Key, error) {
	s = unpaste(s)
	if hasPrefixFold(s, "nsec1") || len(s) > maxBech32 {
		_, data, err := decodeBech32("secret key", s, "an nsec")
		if err != nil {
			return Key{}, err
		}
		s = hex.EncodeToString(data)
	}
	secret, err := curve.ParseSecret(s)
	if err != nil {
		return Key{}, wire.Invalid("secret key", "", "must be an nsec or 64 hex digits, within the range of secp256k1")
	}
	return newKey(secret), nil
}

func newKey(secret curve.Secret) Key {
	sign, pubkey := secret.Signer()
	s := &secrets{scalar: secret, sign: sign}
	s.nip44, _ = nip44.ParseSecretKey(hex.EncodeToString(secret().Bytes())) // it is in range
	return Key{func() *secrets { return s }, pubkey}
}

// PubKey returns the public key in hex.
func (k Key) PubKey() string { return k.pubkey }

// Nsec returns the secret, to be stored and later given to [ParseKey].
func (k Key) Nsec() string {
	if k.secret == nil {
		return ""
	}
	nsec, _ := bech32.EncodeFromBase256("nsec", k.secret().scalar().Bytes()) // bytes always encode
	return nsec
}

// String returns the public key and a placeholder for the secret.
func (k Key) String() string { return "moot.Key(" + k.pubkey + ", secret redacted)" }

// Format prints String for every verb.
func (k Key) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, k.String()) }

// GetPublicKey is [Key.PubKey] for nostr.Signer.
func (k Key) GetPublicKey(context.Context) (string, error) {
	if k.secret == nil {
		return "", errZeroKey
	}
	return k.pubkey, nil
}

// SignEvent sets the event's author, id and signature. It refuses an event
// that nobody else could verify, and then leaves it unchanged. Each signature has
// fresh randomness, so signing an event again gives the same id and another signature.
func (k Key) SignEvent(_ context.Context, ev *nostr.Event) error {
	if k.secret == nil {
		return errZeroKey
	}
	if err := wire.CheckSize(ev); err != nil {
		return err
	}
	signed := *ev
	signed.PubKey = k.pubkey
	if signed.Tags == nil {
		signed.Tags = nostr.Tags{}
	}
	if err := wire.CheckShape(&signed); err != nil {
		return err
	}
	id := sha256.Sum256(signed.Serialize())
	sig, err := k.secret().sign(id[:])
	if err != nil {
		return fmt.Errorf("signing: %w", err)
	}
	signed.ID, signed.Sig = hex.EncodeToString(id[:]), hex.EncodeToString(sig)
	*ev = signed
	return nil
}

// Encrypt encrypts for peer with NIP-44.
func (k Key) Encrypt(_ context.Context, plaintext, peer string) (string, error) {
	key, err := k.conversation(peer)
	if err != nil {
		return "", err
	}
	return key.Encrypt(plaintext)
}

// Decrypt opens a NIP-44 payload from or to peer.
func (k Key) Decrypt(_ context.Context, payload, peer string) (string, error) {
	key, err := k.conversation(peer)
	if err != nil {
		return "", err
	}
	return key.Decrypt(payload)
}

func (k Key) conversation(peer string) (nip44.ConversationKey, error) {
	if k.secret == nil {
		return nip44.ConversationKey{}, errZeroKey
	}
	other, err := nip44.ParsePublicKey(peer)
	if err != nil {
		return nip44.ConversationKey{}, err
	}
	return nip44.NewConversationKey(k.secret().nip44, other)
}

// EncryptNIP04 encrypts for peer with NIP-04, which does not detect tampering.
func (k Key) EncryptNIP04(_ context.Context, plaintext, peer string) (string, error) {
	shared, err := k.shared(peer)
	if err != nil {
		return "", err
	}
	return nip04.Encrypt(shared, plaintext)
}

// DecryptNIP04 opens a NIP-04 payload from or to peer. Verify its event first.
func (k Key) DecryptNIP04(_ context.Context, payload, peer string) (string, error) {
	shared, err := k.shared(peer)
	if err != nil {
		return "", err
	}
	return nip04.Decrypt(shared, payload)
}

func (k Key) shared(peer string) ([]byte, error) {
	if k.secret == nil {
		return nil, errZeroKey
	}
	point, err := curve.ParsePublic(peer)
	if err != nil {
		return nil, fmt.Errorf("nip04: %w", err)
	}
	return k.secret().scalar.Shared(point), nil
}
