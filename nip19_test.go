package moot_test

import (
	"strings"
	"testing"

	"github.com/btcsuite/btcd/btcutil/bech32"
	"github.com/nbd-wtf/go-nostr"
	"github.com/nbd-wtf/go-nostr/nip19"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestNaddr(t *testing.T) {
	relays := []string{"wss://a.example.com", "wss://b.example.com"}
	a := moot.Address{Kind: 34550, PubKey: ana, Identifier: "a:é"}
	naddr := mootest.Must(a.Naddr(relays...))
	_, theirs, err := nip19.Decode(naddr)
	require.NoError(t, err)
	assert.Equal(t, nostr.EntityPointer{PublicKey: ana, Kind: 34550, Identifier: "a:é", Relays: relays}, theirs)

	got, hints, err := moot.ParseNaddr(" nostr:" + mootest.Must(nip19.EncodeEntity(ana, 34550, "a:é", []string{"javascript:x", relays[0]})))
	require.NoError(t, err)
	assert.Equal(t, a, got)
	assert.Equal(t, relays[:1], hints)

	replaceable := moot.Address{Kind: 10222, PubKey: ana}
	assert.Equal(t, replaceable, mootest.Must(moot.ParseAddress(mootest.Must(replaceable.Naddr()))))

	_, err = moot.Address{Kind: 30000, PubKey: ana, Identifier: strings.Repeat("x", 256)}.Naddr()
	require.ErrorIs(t, err, moot.ErrTooLarge)
	_, err = moot.Address{}.Naddr()
	require.ErrorIs(t, err, moot.ErrInvalid)
	_, _, err = moot.ParseNaddr("naddr1qvqsqtqngst")
	require.ErrorIs(t, err, moot.ErrInvalid)
	_, _, err = moot.ParseNaddr("naddr1" + strings.Repeat("q", 5000))
	require.ErrorIs(t, err, moot.ErrTooLarge)
}

func TestParsePubKey(t *testing.T) {
	npub := mootest.Must(nip19.EncodePublicKey(ana))
	nprofile := mootest.Must(nip19.EncodeProfile(ana, []string{"wss://a.example.com"}))
	for _, text := range []string{ana, strings.ToUpper(ana), " " + npub + "\n", "NOSTR:" + strings.ToUpper(npub), "nostr:" + nprofile} {
		assert.Equal(t, ana, mootest.Must(moot.ParsePubKey(text)))
	}
	nsec := mootest.Key("ana").Nsec()
	for _, text := range []string{"", ana[1:], npub[:60], nsec, nsec[:60], mootest.Must(nip19.EncodeNote(ana))} {
		_, err := moot.ParsePubKey(text)
		require.ErrorIs(t, err, moot.ErrInvalid)
		assert.NotContains(t, err.Error(), nsec[5:20])
	}
}

// The input is the data inside the bech32, which a fuzzer would never get past the checksum.
func FuzzNaddr(f *testing.F) {
	f.Add([]byte{3, 1, 0})
	f.Add([]byte("\x00\x01x\x02\x20" + ana[:32] + "\x03\x04\x00\x00\x75\x30"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if key, err := moot.ParsePubKey(mootest.Must(bech32.EncodeFromBase256("nprofile", data))); err == nil {
			require.Len(t, key, 64)
		}
		if a, relays, err := moot.ParseNaddr(mootest.Must(bech32.EncodeFromBase256("naddr", data))); err == nil {
			require.Equal(t, a, mootest.Must(moot.ParseAddress(mootest.Must(a.Naddr(relays...)))))
		}
	})
}
