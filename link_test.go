package moot_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr/nip19"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestParseLink(t *testing.T) {
	key, hints := mootest.Pub("ana"), []string{"wss://relay.example.com"}
	address := moot.Address{Kind: 34550, PubKey: key, Identifier: "a:b?"}
	for text, want := range map[string]moot.Link{
		" nostr:" + mootest.Must(address.Naddr(hints...)): {Address: address, PubKey: key, Relays: hints},
		address.String(): {Address: address, PubKey: key},
		mootest.Must(nip19.EncodeProfile(key, append(hints, "file:///x"))): {PubKey: key, Relays: hints},
		"ncommunity://" + key + "/?relay=wss%3A%2F%2Frelay.example.com":    {PubKey: key, Relays: hints},
		mootest.Must(moot.Npub(key)):                                       {PubKey: key},
	} {
		assert.Equal(t, want, mootest.Must(moot.ParseLink(text)), text)
	}
	for _, text := range []string{"", ":", "https://example.com", "34550:x", mootest.Key("ana").Nsec()} {
		_, err := moot.ParseLink(text)
		assert.ErrorIs(t, err, moot.ErrInvalid)
	}
}

func TestALinkInsideAWebURL(t *testing.T) {
	a := moot.Address{Kind: 32222, PubKey: mootest.Pub("ana"), Identifier: mootest.ID("ferns")}
	naddr := mootest.Must(a.Naddr("wss://relay.example"))
	for _, text := range []string{"https://app.example/c/" + naddr, "https://app.example/#/c/" + naddr + "/threads?x=1"} {
		assert.Equal(t, moot.Link{Address: a, PubKey: a.PubKey, Relays: []string{"wss://relay.example"}}, mootest.Must(moot.ParseLink(text)))
	}
	_, err := moot.ParseLink("https://app.example/c/ferns")
	assert.ErrorIs(t, err, moot.ErrInvalid)
}
