package civic

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A KeyLink shows that its author also holds an old CivicOS key, on the curve
// P-256 (kind 1802). Make one with [NewKeyLink].
type KeyLink struct {
	moot.Meta
	// OldKey is a point in hex. Parse and Build compress it and lower its case,
	// so that one key has one spelling.
	OldKey  string
	OldSig  string // by OldKey, of the author's key: ECDSA over SHA-256, as DER in hex
	Content string
}

// NewKeyLink signs the Nostr key newKey with the old key, such as an
// *ecdsa.PrivateKey. Only newKey can then sign the link.
func NewKeyLink(old crypto.Signer, newKey string) (KeyLink, error) {
	if err := model.CheckKeys("new key", newKey); err != nil {
		return KeyLink{}, err
	}
	point := pointOf(old)
	if point == nil {
		return KeyLink{}, wire.Invalid("old key", "", "must be an ECDSA key on P-256")
	}
	sig, err := old.Sign(rand.Reader, linkDigest(newKey), crypto.SHA256)
	if err != nil {
		return KeyLink{}, fmt.Errorf("signing with the old key: %w", err)
	}
	return KeyLink{OldKey: hex.EncodeToString(compress(point)), OldSig: hex.EncodeToString(sig)}, nil
}

// pointOf returns the uncompressed public key of a P-256 signer, or nil.
func pointOf(signer crypto.Signer) []byte {
	if wire.IsNil(signer) {
		return nil
	}
	key, ok := signer.Public().(*ecdsa.PublicKey)
	if !ok || key == nil || key.Curve != elliptic.P256() {
		return nil
	}
	point, _ := key.Bytes() // nil if it is not on the curve
	return point
}

func linkDigest(newKey string) []byte {
	sum := sha256.Sum256([]byte(linkPrefix + newKey))
	return sum[:]
}

// Sizes in bytes.
const (
	coordinateSize   = 32
	compressedSize   = 1 + coordinateSize
	uncompressedSize = 1 + 2*coordinateSize
	maxSignatureSize = 72
)

const errOldKey wire.Rule = "must be a P-256 point of 33 or 65 bytes, in hex"

func compress(point []byte) []byte {
	return append([]byte{2 | point[uncompressedSize-1]&1}, point[1:compressedSize]...)
}

// parseOldKey returns a key compressed and in lower case. Checking that a compressed
// key is on the curve is expensive, and is left to the signature check.
func parseOldKey(s string) (string, error) {
	if len(s) != 2*compressedSize && len(s) != 2*uncompressedSize {
		return "", errOldKey
	}
	point, err := hex.DecodeString(s)
	if err == nil && len(point) == uncompressedSize {
		_, err = ecdsa.ParseUncompressedPublicKey(elliptic.P256(), point)
		point = compress(point)
	}
	if err != nil || point[0] != 2 && point[0] != 3 {
		return "", errOldKey
	}
	return hex.EncodeToString(point), nil
}

// normalizeOldKey is parseOldKey, but returns an invalid key unchanged.
func normalizeOldKey(s string) string {
	if key, err := parseOldKey(s); err == nil {
		return key
	}
	return s
}

// decompress converts a result of parseOldKey to a key, or returns nil.
func decompress(oldKey string) *ecdsa.PublicKey {
	compressed, _ := hex.DecodeString(oldKey)
	x, y := elliptic.UnmarshalCompressed(elliptic.P256(), compressed)
	if x == nil {
		return nil
	}
	point := make([]byte, uncompressedSize)
	point[0] = 4
	x.FillBytes(point[1:compressedSize])
	y.FillBytes(point[compressedSize:])
	key, _ := ecdsa.ParseUncompressedPublicKey(elliptic.P256(), point) // it has just been checked
	return key
}

var (
	oldKeyType = wire.Type[string]{
		Read:  func(tag nostr.Tag) (string, error) { return parseOldKey(wire.At(tag, 1)) },
		Write: func(key string) []string { return []string{normalizeOldKey(key)} },
	}
	oldSigType = wire.String(func(s string) (string, error) {
		if len(s) <= 2*maxSignatureSize {
			if _, err := hex.DecodeString(s); err == nil {
				return s, nil
			}
		}
		return "", wire.Rule("must be a DER signature in hex")
	})
)

func (k *KeyLink) table(t *wire.Table) {
	model.Kind(t, &k.Meta, KindKeyLink)
	keyed := wire.Essential(t, "old-key", &k.OldKey, oldKeyType)
	signed := wire.Essential(t, "old-sig", &k.OldSig, oldSigType)
	t.NoConflicts("old-key", "old-sig")
	t.Content(&k.Content)
	// Build reads its event back, so this need not run when writing too.
	if !keyed || !signed || !t.Reading() || !t.Strict() {
		return
	}
	key := decompress(k.OldKey)
	t.Check(key != nil, "old-key", k.OldKey, string(errOldKey))
	if sig, _ := hex.DecodeString(k.OldSig); key != nil && !t.Draft() {
		t.Check(ecdsa.VerifyASN1(key, linkDigest(t.Event().PubKey), sig), "old-sig", k.OldSig, "must be the old key's signature of the author's key")
	}
}

// ParseKeyLink reads a kind 1802 event. It checks neither signature.
func ParseKeyLink(ev *nostr.Event) (KeyLink, error) { return wire.Parse(ev, (*KeyLink).table) }

// Validate implements [moot.Model].
func (k KeyLink) Validate() error { return wire.Validate(k, (*KeyLink).table) }

// Build implements [moot.Model].
func (k KeyLink) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(k, author, at, (*KeyLink).table)
}
