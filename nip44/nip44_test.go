package nip44_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"
	"testing"

	peer "github.com/nbd-wtf/go-nostr/nip44"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/crypto/chacha20"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/nip44"
)

var key = mootest.Must(derive(mootest.Secret("ana"), mootest.Pub("ben")))

func TestExchangeWithGoNostr(t *testing.T) {
	theirs := mootest.Must(peer.GenerateConversationKey(mootest.Pub("ana"), mootest.Secret("ben")))
	for _, size := range []int{1, 32, 33, 256, 257, 1000, 65535} {
		text := strings.Repeat("x", size)
		assert.Equal(t, text, mootest.Must(peer.Decrypt(mootest.Must(key.Encrypt(text)), theirs)))
		assert.Equal(t, text, mootest.Must(key.Decrypt(mootest.Must(peer.Encrypt(text, theirs)))))
	}
}

func TestSizes(t *testing.T) {
	for _, size := range []int{65536, 65537, nip44.MaxPlaintextSize} {
		assert.Len(t, mootest.Must(key.Decrypt(mootest.Must(key.Encrypt(strings.Repeat("x", size))))), size)
	}
	_, err := key.Encrypt(strings.Repeat("x", nip44.MaxPlaintextSize+1))
	require.ErrorIs(t, err, nip44.ErrTooLarge)
	_, err = key.Encrypt("")
	require.Error(t, err)
}

// seal encrypts a padded body as it is, so that tests can get past the MAC.
func seal(body []byte) string {
	nonce := make([]byte, 32)
	keys := nip44.MessageKeys(key, nonce)
	body = slices.Clone(body)
	mootest.Must(chacha20.NewUnauthenticatedCipher(keys[:32], keys[32:44])).XORKeyStream(body, body)
	mac := hmac.New(sha256.New, keys[44:])
	mac.Write(slices.Concat(nonce, body))
	return base64.StdEncoding.EncodeToString(slices.Concat([]byte{2}, nonce, body, mac.Sum(nil)))
}

func TestBadPayloads(t *testing.T) {
	good := mootest.Must(key.Encrypt("hello"))
	other := mootest.Must(derive(mootest.Secret("eve"), mootest.Pub("ben")))
	for name, c := range map[string]struct {
		payload string
		want    error
	}{
		"empty":                   {"", nip44.ErrMalformed},
		"132 newlines":            {strings.Repeat("\n", 132), nip44.ErrMalformed},
		"line break inside":       {good[:40] + "\n" + good[40:], nip44.ErrMalformed},
		"future version":          {"#" + good, nip44.ErrVersion},
		"version 0":               {strings.Repeat("A", 132), nip44.ErrVersion},
		"another key":             {mootest.Must(other.Encrypt("hello")), nip44.ErrMAC},
		"long prefix, short text": {seal(append([]byte{0, 0, 0, 0, 0, 5}, make([]byte, 32)...)), nip44.ErrMalformed},
		"length past the end":     {seal(append([]byte{0, 0, 255, 255, 255, 255}, make([]byte, 32)...)), nip44.ErrMalformed},
		"huge":                    {strings.Repeat("A", 2*nip44.MaxPlaintextSize), nip44.ErrTooLarge},
	} {
		_, err := key.Decrypt(c.payload)
		assert.ErrorIs(t, err, c.want, name)
	}
}

func TestKeys(t *testing.T) {
	_, err := nip44.NewConversationKey(nip44.SecretKey{}, nip44.PublicKey{})
	require.Error(t, err)
	_, err = nip44.ConversationKey{}.Encrypt("x")
	require.Error(t, err)
	secret := mootest.Must(nip44.ParseSecretKey(mootest.Secret("ana")))
	assert.Equal(t, "nip44.SecretKey(redacted) nip44.ConversationKey(redacted)", fmt.Sprintf("%x %#v", secret, key))
}

func FuzzDecrypt(f *testing.F) {
	f.Add([]byte(mootest.Must(key.Encrypt("hello"))))
	f.Add(append([]byte{0, 5}, make([]byte, 32)...))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, payload := range []string{string(data), seal(data)} {
			got, err := key.Decrypt(payload)
			if err == nil && len(got) < 1<<16 {
				require.Equal(t, mootest.Must(peer.Decrypt(payload, key.Bytes())), got)
			}
		}
	})
}
