package nip44_test

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/nip44"
)

type vector struct {
	Sec1, Sec2, Pub2, Nonce, Plaintext, Payload, Pattern, Note string

	Key         string `json:"conversation_key"`
	ChachaKey   string `json:"chacha_key"`
	ChachaNonce string `json:"chacha_nonce"`
	HMACKey     string `json:"hmac_key"`
	PayloadHash string `json:"payload_sha256"`
	Repeat      int
	Keys, Cases []vector
}

func bytes32(s string) [32]byte { return [32]byte(mootest.Must(hex.DecodeString(s))) }

func (v vector) key() nip44.ConversationKey { return nip44.ConversationKeyFromBytes(bytes32(v.Key)) }

func derive(secret, public string) (nip44.ConversationKey, error) {
	own, errOwn := nip44.ParseSecretKey(secret)
	peer, errPeer := nip44.ParsePublicKey(public)
	key, err := nip44.NewConversationKey(own, peer)
	return key, errors.Join(errOwn, errPeer, err)
}

func checkLong(t *testing.T, v vector) {
	t.Helper()
	text := strings.Repeat(v.Pattern, v.Repeat)
	payload := mootest.Must(nip44.EncryptWithNonce(v.key(), text, bytes32(v.Nonce)))
	assert.Equal(t, v.PayloadHash, mootest.ID(payload))
	assert.Equal(t, text, mootest.Must(v.key().Decrypt(payload)))
}

func each[T any](t *testing.T, name string, cases []T, check func(*testing.T, T)) {
	t.Run(name, func(t *testing.T) {
		require.NotEmpty(t, cases)
		for _, c := range cases {
			check(t, c)
		}
	})
}

func TestOfficialVectors(t *testing.T) {
	var file struct {
		V2 struct {
			Valid, Invalid struct {
				Keys        []vector `json:"get_conversation_key"`
				MessageKeys vector   `json:"get_message_keys"`
				Padding     [][2]int `json:"calc_padded_len"`
				Short       []vector `json:"encrypt_decrypt"`
				Long        []vector `json:"encrypt_decrypt_long_msg"`
				Lengths     []int    `json:"encrypt_msg_lengths"`
				Decrypt     []vector
			}
		}
	}
	require.NoError(t, json.Unmarshal(mootest.Vectors(t, "nip44.vectors.json"), &file))
	valid, invalid := file.V2.Valid, file.V2.Invalid

	each(t, "conversation keys", valid.Keys, func(t *testing.T, v vector) {
		assert.Equal(t, bytes32(v.Key), mootest.Must(derive(v.Sec1, v.Pub2)).Bytes())
	})
	each(t, "message keys", valid.MessageKeys.Keys, func(t *testing.T, v vector) {
		nonce := bytes32(v.Nonce)
		assert.Equal(t, v.ChachaKey+v.ChachaNonce+v.HMACKey, hex.EncodeToString(nip44.MessageKeys(valid.MessageKeys.key(), nonce[:])))
	})
	each(t, "padding", valid.Padding, func(t *testing.T, v [2]int) { assert.Equal(t, v[1], nip44.PaddedSize(v[0])) })
	each(t, "messages", valid.Short, func(t *testing.T, v vector) {
		key := mootest.Must(derive(v.Sec1, mootest.Must(nostr.GetPublicKey(v.Sec2))))
		assert.Equal(t, v.Payload, mootest.Must(nip44.EncryptWithNonce(key, v.Plaintext, bytes32(v.Nonce))))
		assert.Equal(t, v.Plaintext, mootest.Must(key.Decrypt(v.Payload)))
	})
	each(t, "long messages", valid.Long, checkLong)
	each(t, "bad keys", invalid.Keys, func(t *testing.T, v vector) {
		_, err := derive(v.Sec1, v.Pub2)
		assert.Error(t, err, v.Note)
	})
	each(t, "bad payloads", invalid.Decrypt, func(t *testing.T, v vector) {
		_, err := v.key().Decrypt(v.Payload)
		assert.Error(t, err, v.Note)
	})
	each(t, "bad lengths", invalid.Lengths, func(t *testing.T, n int) {
		_, err := valid.MessageKeys.key().Encrypt(strings.Repeat("a", n))
		// The long prefix has since made these two valid. 10000000 is past our cap.
		assert.Equal(t, n == 65536 || n == 100000, err == nil, "length %d", n)
	})
}

func TestLongPrefixVectors(t *testing.T) {
	var file vector
	require.NoError(t, json.Unmarshal(mootest.Vectors(t, "nip44-long.json"), &file))
	each(t, "cases", file.Cases, func(t *testing.T, v vector) {
		v.Key, v.Nonce, v.Pattern = file.Key, file.Nonce, file.Pattern
		checkLong(t, v)
	})
}
