package model

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/sync/wait"
	"github.com/nostrmoot/moot/nip44"
)

type decryptFunc = func(ctx context.Context, payload, peer string) (string, error)

// Decrypt opens a NIP-44 payload. It checks the shape first, since other
// libraries' ciphers may panic on a malformed one.
func Decrypt(ctx context.Context, cipher nostr.Cipher, payload, peer string) (string, error) {
	if err := nip44.CheckPayload(payload); err != nil {
		return "", err
	}
	if r, ok := cipher.(*Reader); ok { // which limits each of its calls
		return decryptOnce(ctx, r.Decrypt, payload, peer)
	}
	return decryptOnce(ctx, limited(cipher.Decrypt), payload, peer)
}

// DecryptLegacy opens a NIP-04 payload.
func DecryptLegacy(ctx context.Context, cipher moot.LegacyCipher, payload, peer string) (string, error) {
	return decryptOnce(ctx, limited(cipher.DecryptNIP04), payload, peer)
}

// A Reader is a cipher for many payloads, any of which may be a stranger's junk. A
// remote signer's errors do not tell that from its own absence. So after one, the
// reader gives it a payload that is known to be good.
type Reader struct {
	nostr.Cipher
	Key string // the cipher's public key
	// Away is why the signer cannot decrypt. Once it is set, nothing more is asked.
	Away error
}

// Decrypt implements nostr.Cipher.
func (r *Reader) Decrypt(ctx context.Context, payload, peer string) (string, error) {
	return r.ask(ctx, r.Cipher.Decrypt, payload, peer)
}

// DecryptLegacy is the function of that name, for the reader's own cipher.
func (r *Reader) DecryptLegacy(ctx context.Context, cipher moot.LegacyCipher, payload, peer string) (string, error) {
	return decryptOnce(ctx, func(ctx context.Context, payload, peer string) (string, error) {
		return r.ask(ctx, cipher.DecryptNIP04, payload, peer)
	}, payload, peer)
}

// A junkError is the fault of the payload, and an awayError that of the signer.
type (
	junkError struct{ error }
	awayError struct{ error }
)

func (e junkError) Unwrap() error { return e.error }
func (e awayError) Unwrap() error { return e.error }

func (r *Reader) ask(ctx context.Context, decrypt decryptFunc, payload, peer string) (string, error) {
	if r.Away != nil {
		return "", r.Away
	}
	text, err := limited(decrypt)(ctx, payload, peer)
	// go-nostr's BunkerSigner encrypts when it is told to decrypt.
	if isPayload := nip44.CheckPayload(text) == nil; err == nil && !isPayload {
		return text, nil
	}
	if _, local := r.Cipher.(moot.Key); !local {
		if cause := r.test(ctx); cause != nil {
			r.Away = awayError{fmt.Errorf("the signer does not decrypt: %w", cause)}
			return "", r.Away
		}
		text, err = limited(decrypt)(ctx, payload, peer) // it may have just come back
	}
	if err != nil {
		return "", junkError{err}
	}
	return text, nil
}

func (r *Reader) test(ctx context.Context) error {
	const sent = "A test of whether the signer decrypts."
	sender := moot.GenerateKey()
	payload, err := sender.Encrypt(ctx, sent, r.Key)
	if err != nil {
		return err
	}
	got, err := limited(r.Cipher.Decrypt)(ctx, payload, sender.PubKey())
	if err == nil && got != sent {
		return errors.New("it returns the wrong text")
	}
	return err
}

// Plaintexts remembers, in memory only, what the loads of one live view have
// decrypted. With a remote signer, each decryption may ask the user.
type Plaintexts struct {
	mu            sync.Mutex
	now, previous map[[sha256.Size]byte]plaintext
}

type plaintext struct {
	text    string
	err     error
	retryAt time.Time
	pause   wait.Backoff
}

const (
	// retryAfter is the longest that a failure is remembered. A person may only have said no.
	retryAfter = 5 * time.Minute
	// longestAnswer is how long a view waits for a signer.
	longestAnswer = 2 * time.Minute
)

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

// limited gives a call from a live view a deadline, since the view's own context has none.
func limited(decrypt decryptFunc) decryptFunc {
	return func(ctx context.Context, payload, peer string) (string, error) {
		if ctx.Value(plaintextsKey{}) != nil {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, longestAnswer)
			defer cancel()
		}
		return decrypt(ctx, payload, peer)
	}
}

func decryptOnce(ctx context.Context, decrypt decryptFunc, payload, peer string) (string, error) {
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
	if !known || result.err != nil && !time.Now().Before(result.retryAt) {
		result.text, result.err = decrypt(ctx, payload, peer)
		if _, junk := errors.AsType[junkError](result.err); junk {
			result.retryAt = time.Now().Add(retryAfter)
		} else if _, away := errors.AsType[awayError](result.err); !away { // which each load must find for itself
			result.retryAt = time.Now().Add(result.pause.Next(retryAfter))
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.now[key] = result
	return result.text, result.err
}
