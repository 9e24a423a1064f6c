package nip04_test

import (
	"strings"
	"testing"
	"unicode/utf8"

	peer "github.com/nbd-wtf/go-nostr/nip04"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/internal/crypto/nip04"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var shared = mootest.Must(peer.ComputeSharedSecret(mootest.Pub("ana"), mootest.Secret("ben")))

func TestExchangeWithGoNostr(t *testing.T) {
	for _, text := range []string{"a", strings.Repeat("é", 8), strings.Repeat("x", 300)} {
		assert.Equal(t, text, mootest.Must(peer.Decrypt(mootest.Must(mootest.Key("ana").EncryptNIP04(t.Context(), text, mootest.Pub("ben"))), shared)))
		assert.Equal(t, text, mootest.Must(nip04.Decrypt(shared, mootest.Must(peer.Encrypt(text, shared)))))
	}
}

func TestBadPayloads(t *testing.T) {
	const block = "AAAAAAAAAAAAAAAAAAAAAA=="
	wrongKey := mootest.Must(nip04.Encrypt(make([]byte, 32), strings.Repeat("x", 300)))
	for _, payload := range []string{"", "?iv=", block + "?iv=AAAA", "?iv=" + block, "AAAA?iv=" + block, block + "\n?iv=" + block, wrongKey} {
		_, err := nip04.Decrypt(shared, payload)
		assert.Error(t, err, payload)
	}
}

func FuzzDecrypt(f *testing.F) {
	f.Add(mootest.Must(nip04.Encrypt(shared, "hello")))
	f.Add("?iv=")
	f.Fuzz(func(t *testing.T, payload string) {
		if text, err := nip04.Decrypt(shared, payload); err == nil {
			require.True(t, utf8.ValidString(text))
			require.Equal(t, mootest.Must(peer.Decrypt(payload, shared)), text)
		}
	})
}
