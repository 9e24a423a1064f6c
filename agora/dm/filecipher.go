package dm

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"

	"github.com/nostrmoot/moot/internal/wire"
)

// EncryptFile encrypts data under a new key. Upload the bytes, then set the
// file's URL and recipients.
func EncryptFile(data []byte, mimeType string) (f File, encrypted []byte) {
	key, nonce := make([]byte, 32), make([]byte, 12)
	rand.Read(key)
	rand.Read(nonce)
	gcm, _ := newGCM(key, nonce) // both have the right length
	encrypted = gcm.Seal(nil, nonce, data, nil)
	return File{
		MIMEType: mimeType, Key: hex.EncodeToString(key), Nonce: hex.EncodeToString(nonce),
		Hash: hash(encrypted), OriginalHash: hash(data), SizeBytes: int64(len(encrypted)),
	}, encrypted
}

// Decrypt opens the bytes downloaded from the file's URL. The spec does not say
// how the key and nonce are written; it reads hex and base64.
func (f File) Decrypt(encrypted []byte) ([]byte, error) {
	if f.Hash != "" && hash(encrypted) != f.Hash {
		return nil, wire.Invalid("x", f.Hash, "is not the hash of the downloaded file")
	}
	nonce := decode(f.Nonce)
	gcm, err := newGCM(decode(f.Key), nonce)
	if err != nil {
		return nil, err
	}
	data, err := gcm.Open(nil, nonce, encrypted, nil)
	if err != nil {
		return nil, errors.New("decrypting a file: wrong key or altered bytes")
	}
	return data, nil
}

func newGCM(key, nonce []byte) (cipher.AEAD, error) {
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, wire.Invalid("decryption-key", "", "must be 16, 24 or 32 bytes in hex or base64")
	}
	if len(nonce) == 0 {
		return nil, wire.Invalid("decryption-nonce", "", "must be hex or base64")
	}
	return cipher.NewGCMWithNonceSize(block, len(nonce))
}

func decode(s string) []byte {
	if b, err := hex.DecodeString(s); err == nil {
		return b
	}
	if b, err := base64.StdEncoding.DecodeString(s); err == nil {
		return b
	}
	return nil
}

func hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}
