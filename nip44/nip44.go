package nip44

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"strings"

	"golang.org/x/crypto/chacha20"

	"github.com/nostrmoot/moot/internal/wire"
)

// MaxPlaintextSize is the longest text that is encrypted or decrypted, in
// bytes. The NIP allows 4 GiB and asks each implementation for its own cap.
const MaxPlaintextSize = 8 << 20

const (
	version     = 2
	nonceSize   = 32
	headerSize  = 1 + nonceSize
	macSize     = sha256.Size
	shortPrefix = 2
	longPrefix  = 6
	longFrom    = 1 << 16

	minData    = headerSize + shortPrefix + 32 + macSize
	maxPayload = (headerSize + longPrefix + MaxPlaintextSize + macSize + 2) / 3 * 4
)

// Errors of Encrypt and Decrypt, for errors.Is.
var (
	// ErrVersion is a payload of another version than 2.
	ErrVersion = errors.New("nip44: unsupported version")
	// ErrMalformed is a payload that no key could open.
	ErrMalformed = errors.New("nip44: malformed payload")
	// ErrMAC is a payload that was made with another key, or changed since.
	ErrMAC = errors.New("nip44: wrong key or altered payload")
	// ErrTooLarge is a text past [MaxPlaintextSize]. It is moot.ErrTooLarge.
	ErrTooLarge = wire.ErrTooLarge
)

// Encrypt returns the payload for a text, which must not be empty.
func (k ConversationKey) Encrypt(plaintext string) (string, error) {
	var nonce [nonceSize]byte
	rand.Read(nonce[:])
	return k.encrypt(plaintext, nonce)
}

func (k ConversationKey) encrypt(plaintext string, nonce [nonceSize]byte) (string, error) {
	size := len(plaintext)
	switch {
	case k.key == nil:
		return "", errZeroKey
	case size == 0:
		return "", errors.New("nip44: text is empty")
	case size > MaxPlaintextSize:
		return "", fmt.Errorf("nip44: %w: %d bytes, the limit is %d", ErrTooLarge, size, MaxPlaintextSize)
	}
	prefix := prefixSize(size)
	data := make([]byte, headerSize+prefix+paddedSize(size)+macSize)
	data[0] = version
	copy(data[1:], nonce[:])
	end := len(data) - macSize
	body := data[headerSize:end]
	if prefix == shortPrefix {
		binary.BigEndian.PutUint16(body, uint16(size))
	} else {
		binary.BigEndian.PutUint32(body[shortPrefix:], uint32(size))
	}
	copy(body[prefix:], plaintext)

	keys := k.messageKeys(data[1:headerSize])
	if err := keys.crypt(body); err != nil {
		return "", err
	}
	copy(data[end:], keys.mac(data[1:end]))
	return base64.StdEncoding.EncodeToString(data), nil
}

// Decrypt returns the text of a payload.
func (k ConversationKey) Decrypt(payload string) (string, error) {
	if k.key == nil {
		return "", errZeroKey
	}
	data, err := decode(payload)
	if err != nil {
		return "", err
	}
	end := len(data) - macSize
	keys := k.messageKeys(data[1:headerSize])
	if !hmac.Equal(keys.mac(data[1:end]), data[end:]) {
		return "", ErrMAC
	}
	body := data[headerSize:end]
	if err := keys.crypt(body); err != nil {
		return "", err
	}
	size, prefix := uint32(binary.BigEndian.Uint16(body)), shortPrefix
	if size == 0 {
		size, prefix = binary.BigEndian.Uint32(body[shortPrefix:]), longPrefix
	}
	if size == 0 || size > MaxPlaintextSize || prefix != prefixSize(int(size)) || len(body) != prefix+paddedSize(int(size)) {
		return "", fmt.Errorf("%w: bad padding", ErrMalformed)
	}
	return string(body[prefix:][:size]), nil
}

// CheckPayload checks what can be checked without a key: size, encoding and version.
func CheckPayload(payload string) error {
	_, err := decode(payload)
	return err
}

func decode(payload string) ([]byte, error) {
	switch {
	case strings.HasPrefix(payload, "#"):
		return nil, ErrVersion
	case len(payload) > maxPayload:
		return nil, fmt.Errorf("nip44: %w: payload of %d bytes, the limit is %d", ErrTooLarge, len(payload), maxPayload)
	case strings.Contains(payload, "\n") || strings.Contains(payload, "\r"):
		// The decoder would skip them.
		return nil, fmt.Errorf("%w: line break in base64", ErrMalformed)
	}
	data, err := base64.StdEncoding.DecodeString(payload)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%w: not base64", ErrMalformed)
	case len(data) < minData:
		return nil, fmt.Errorf("%w: %d bytes, the least is %d", ErrMalformed, len(data), minData)
	case data[0] != version:
		return nil, fmt.Errorf("%w %d", ErrVersion, data[0])
	}
	return data, nil
}

func prefixSize(size int) int {
	if size < longFrom {
		return shortPrefix
	}
	return longPrefix
}

func paddedSize(size int) int {
	step := max(32, 1<<bits.Len(uint(size-1))/8)
	return (size + step - 1) / step * step
}

// messageKeys is three blocks of HKDF output: the ChaCha20 key and nonce, then the HMAC key.
type messageKeys []byte

// messageKeys is HKDF-Expand, written out to share one HMAC and one buffer.
func (k ConversationKey) messageKeys(nonce []byte) messageKeys {
	h := hmac.New(sha256.New, k.key()[:])
	buf := make([]byte, 1, 1+3*sha256.Size)
	counter, out := buf[:1], buf[1:]
	for counter[0] = 1; counter[0] <= 3; counter[0]++ {
		if len(out) > 0 {
			h.Reset()
			h.Write(out[len(out)-sha256.Size:])
		}
		h.Write(nonce)
		h.Write(counter)
		out = h.Sum(out)
	}
	return out
}

func (m messageKeys) crypt(body []byte) error {
	stream, err := chacha20.NewUnauthenticatedCipher(m[:32], m[32:44])
	if err != nil {
		return fmt.Errorf("nip44: %w", err)
	}
	stream.XORKeyStream(body, body)
	return nil
}

func (m messageKeys) mac(nonceAndCiphertext []byte) []byte {
	h := hmac.New(sha256.New, m[44:76])
	h.Write(nonceAndCiphertext)
	return h.Sum(nil)
}
