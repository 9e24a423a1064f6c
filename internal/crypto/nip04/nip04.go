// Package nip04 is the deprecated AES-256-CBC encryption of NIP-04. It has no
// MAC, so an event must be verified before its content is decrypted.
package nip04

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/nostrmoot/moot/internal/wire"
)

const separator = "?iv="

// One error for bad padding and bad text, so that it is no padding oracle.
var errDecrypt = errors.New("nip04: wrong key or damaged payload")

// Is tells a NIP-04 payload from a NIP-44 one.
func Is(payload string) bool { return strings.Contains(payload, separator) }

// Split checks the form of a payload and returns its parts.
func Split(payload string) (ciphertext, iv []byte, err error) {
	if len(payload) > wire.MaxEventSize {
		return nil, nil, fmt.Errorf("nip04: %w: %d bytes, the limit is %d", wire.ErrTooLarge, len(payload), wire.MaxEventSize)
	}
	body, tail, ok := strings.Cut(payload, separator)
	if !ok || strings.ContainsAny(payload, "\r\n") {
		return nil, nil, errors.New("nip04: payload must be base64, ?iv= and base64")
	}
	if iv, err = base64.StdEncoding.DecodeString(tail); err != nil || len(iv) != aes.BlockSize {
		return nil, nil, errors.New("nip04: iv must be 16 bytes in base64")
	}
	ciphertext, err = base64.StdEncoding.DecodeString(body)
	if err != nil || len(ciphertext) == 0 || len(ciphertext)%aes.BlockSize != 0 {
		return nil, nil, errors.New("nip04: ciphertext must be whole AES blocks in base64")
	}
	return ciphertext, iv, nil
}

// Encrypt encrypts text under the shared secret.
func Encrypt(shared []byte, text string) (string, error) {
	if limit := wire.MaxEventSize / 2; len(text) > limit {
		return "", fmt.Errorf("nip04: %w: %d bytes, the limit is %d", wire.ErrTooLarge, len(text), limit)
	}
	if !utf8.ValidString(text) {
		return "", errors.New("nip04: text must be valid UTF-8")
	}
	block, err := aes.NewCipher(shared)
	if err != nil {
		return "", fmt.Errorf("nip04: %w", err)
	}
	iv := make([]byte, aes.BlockSize)
	rand.Read(iv)
	pad := aes.BlockSize - len(text)%aes.BlockSize
	data := append([]byte(text), bytes.Repeat([]byte{byte(pad)}, pad)...)
	cipher.NewCBCEncrypter(block, iv).CryptBlocks(data, data)
	return base64.StdEncoding.EncodeToString(data) + separator + base64.StdEncoding.EncodeToString(iv), nil
}

// Decrypt reverses [Encrypt].
func Decrypt(shared []byte, payload string) (string, error) {
	data, iv, err := Split(payload)
	if err != nil {
		return "", err
	}
	block, err := aes.NewCipher(shared)
	if err != nil {
		return "", fmt.Errorf("nip04: %w", err)
	}
	cipher.NewCBCDecrypter(block, iv).CryptBlocks(data, data)
	pad := int(data[len(data)-1])
	if pad == 0 || pad > aes.BlockSize {
		return "", errDecrypt
	}
	text, ok := bytes.CutSuffix(data, bytes.Repeat([]byte{byte(pad)}, pad))
	if !ok || !utf8.Valid(text) {
		return "", errDecrypt
	}
	return string(text), nil
}
