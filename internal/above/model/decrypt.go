package model

import (
	"context"
	"crypto/sha256"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/nip44"
)

// Decrypt opens a NIP-44 payload. It checks the shape first, since other
// libraries' ciphers may panic on a malformed one.
func Decrypt(ctx context.Context, cipher nostr.Cipher, payload, peer string) (string, error) {
	if err := nip44.CheckPayload(payload); err != nil {
		return "", err
	}
	return decryptOnce(ctx, cipher.Decrypt, payload, peer)
}

// DecryptLegacy opens a NIP-04 payload.
func DecryptLegacy(ctx context.Context, cipher moot.LegacyCipher, payload, peer string) (string, error) {
	return decryptOnce(ctx, cipher.DecryptNIP04, payload, peer)
}

// Plaintexts remembers, in memory only, what the loads of one live view have
// decrypted. With a remote signer, each decryption may ask the user.
type Plaintexts struct {
	mu            sync.Mutex
	now, previous map[[sha256.Size]byte]plaintext
}

type plaintext struct {
	text string
	err  error
	at   time.Time
}

// retryAfter is how long a failure is remembered. A signer may only have been away.
const retryAfter = 5 * time.Minute

type plaintextsKey struct{}

// Next starts a load, and returns its context. What the load before did not use is forgotten.
func (p *Plaintexts) Next(ctx context.Context) context.Context {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.now == nil || len(p.now) > 0 {
		p.previous, p.now = p.now, map[[sha256.Size]byte]plaintext{}
	}
	return context.WithValue(ctx, plaintextsKey{}, p)
}

func decryptOnce(ctx context.Context, decrypt func(ctx context.Context, payload, peer string) (string, error), payload, peer string) (string, error) {
	p, ok := ctx.Value(plaintextsKey{}).(*Plaintexts)
	if !ok {
		return decrypt(ctx, payload, peer)
	}
	key := sha256.Sum256([]byte(peer + " " + payload))
	p.mu.Lock()
	result, known := p.now[key]
	if !known {
		result, known = p.previous[key]
	}
	p.mu.Unlock()
	if !known || result.err != nil && time.Since(result.at) > retryAfter {
		result.text, result.err = decrypt(ctx, payload, peer)
		result.at = time.Now()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.now[key] = result
	return result.text, result.err
}
