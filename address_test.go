package moot_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var ana, ben = mootest.Pub("ana"), mootest.Pub("ben")

func TestParseAddress(t *testing.T) {
	for text, want := range map[string]moot.Address{
		"30000:" + ana + ":https://x/": {Kind: 30000, PubKey: ana, Identifier: "https://x/"},
		"30000:" + ana + ": a ":        {Kind: 30000, PubKey: ana, Identifier: " a "},
		"10222:" + ana + ":":           {Kind: 10222, PubKey: ana},
		"0:" + ana + ":":               {PubKey: ana},
	} {
		got, err := moot.ParseAddress(text)
		require.NoError(t, err)
		assert.Equal(t, want, got)
		assert.Equal(t, text, got.String())
	}
	for _, text := range []string{
		"", "30009:abc:x", "10222:" + ana, "-1:" + ana + ":", "+1:" + ana + ":", "01:" + ana + ":", "65536:" + ana + ":",
		"30009:" + strings.ToUpper(ana) + ":x", "naddr1qvqsqtqngst",
	} {
		_, err := moot.ParseAddress(text)
		assert.ErrorIs(t, err, moot.ErrInvalid, text)
	}
}

func TestAddressOf(t *testing.T) {
	assert.Zero(t, moot.AddressOf(nil))
	assert.Zero(t, moot.AddressOf(mootest.Raw("ana", 0, 1, "", nostr.Tag{"d", "x"})))
	assert.Empty(t, moot.AddressOf(mootest.Raw("ana", 0, 10000, "", nostr.Tag{"d", "x"})).Identifier)
	assert.Empty(t, moot.AddressOf(mootest.Raw("ana", 0, 30000, "", nostr.Tag{"d"}, nostr.Tag{"d", "two"})).Identifier)
}

func TestAddressAsJSON(t *testing.T) {
	want := []moot.Address{{Kind: 30000, PubKey: ana, Identifier: "a:b"}, {}}
	text, err := json.Marshal(want)
	require.NoError(t, err)
	assert.JSONEq(t, `["30000:`+ana+`:a:b",""]`, string(text))
	var got []moot.Address
	require.NoError(t, json.Unmarshal(text, &got))
	assert.Equal(t, want, got)
}

func FuzzParseAddress(f *testing.F) {
	f.Add("30000:" + ana + ":a:b")
	f.Add("naddr1qvqsqtqngst")
	f.Fuzz(func(t *testing.T, text string) {
		if a, err := moot.ParseAddress(text); err == nil {
			require.Equal(t, a, mootest.Must(moot.ParseAddress(a.String())))
		}
	})
}
