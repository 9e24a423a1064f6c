package moot_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestParseKey(t *testing.T) {
	key := moot.GenerateKey()
	assert.Equal(t, key.PubKey(), mootest.Must(moot.ParseKey(key.Nsec())).PubKey())
	assert.Equal(t, mootest.Must(nostr.GetPublicKey(mootest.Secret("ana"))), ana)

	const order = "fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141"
	for _, secret := range []string{"00", strings.Repeat("0", 64), order, strings.ToUpper(order), ana + "00", key.Nsec()[:50]} {
		_, err := moot.ParseKey(secret)
		require.ErrorIs(t, err, moot.ErrInvalid)
		assert.NotContains(t, err.Error(), secret)
	}
}

func TestKeyPrintsRedacted(t *testing.T) {
	key := mootest.Key("ana")
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%x", "%d"} {
		assert.Equal(t, "moot.Key("+ana+", secret redacted)", fmt.Sprintf(verb, key))
		// Through an unexported field fmt prints the struct itself: a pointer and the public key.
		assert.Less(t, len(fmt.Sprintf(verb, struct{ key moot.Key }{key})), 220)
	}
}

func TestKeyRefuses(t *testing.T) {
	require.Error(t, moot.Key{}.SignEvent(t.Context(), &nostr.Event{}))
	_, err := moot.Key{}.Encrypt(t.Context(), "x", ben)
	require.Error(t, err)
	require.Error(t, mootest.Key("ana").SignEvent(t.Context(), nil))

	ev := &nostr.Event{Content: "\xff", Tags: nostr.Tags{{"t", "\xfe"}}}
	mootest.RequireProblem(t, mootest.Key("ana").SignEvent(t.Context(), ev), "content", "t")
	assert.Empty(t, ev.PubKey)
}

func TestKeyEncrypts(t *testing.T) {
	a, b, ctx := mootest.Key("ana"), mootest.Key("ben"), t.Context()
	payload := mootest.Must(a.Encrypt(ctx, "hello", ben))
	assert.Equal(t, "hello", mootest.Must(b.Decrypt(ctx, payload, ana)))
	_, err := mootest.Key("eve").Decrypt(ctx, payload, ana)
	require.Error(t, err)

	legacy := mootest.Must(a.EncryptNIP04(ctx, "hello", ben))
	assert.Equal(t, "hello", mootest.Must(b.DecryptNIP04(ctx, legacy, ana)))
	_, err = b.DecryptNIP04(ctx, "?iv=", ana)
	require.Error(t, err)
}

func TestEachSignatureHasFreshRandomness(t *testing.T) {
	for i := range 50 {
		key := mootest.Key(fmt.Sprint(i))
		assert.Equal(t, mootest.Must(nostr.GetPublicKey(mootest.Secret(fmt.Sprint(i)))), key.PubKey())
		first, second := nostr.Event{Kind: 1}, nostr.Event{Kind: 1}
		require.NoError(t, errors.Join(key.SignEvent(t.Context(), &first), key.SignEvent(t.Context(), &second)))
		assert.Equal(t, first.ID, second.ID)
		assert.NotEqual(t, first.Sig, second.Sig)
		assert.True(t, mootest.Must(first.CheckSignature()), "by btcec")
	}
}
