package model

import (
	"errors"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/nip44"
)

// Payload binds content that must be a NIP-44 payload.
func Payload(t *wire.Table, payload *string) {
	t.Content(payload)
	t.Need(*payload != "", "content", "", "must be a NIP-44 payload")
	if t.Strict() {
		// Not quoted: it may be the plain text, put here by mistake.
		t.Check(nip44.CheckPayload(*payload) == nil, "content", "", "must be a NIP-44 payload")
	}
}

// CheckCipher checks what a caller passed in to encrypt or decrypt with.
func CheckCipher(cipher nostr.Cipher, field, key string) error {
	if wire.IsNil(cipher) {
		return errors.New("the cipher is nil")
	}
	return CheckKeys(field, key)
}
