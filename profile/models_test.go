package profile_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/profile"
)

func TestProfile(t *testing.T) {
	mootest.CheckModel(t, profile.Profile{
		Name: "ana", DisplayName: "Ana <3", Picture: "https://example.com/ana.png", About: "Beans.\nPeas.",
		NIP05: "ana@example.com", LightningAddress: "ana@pay.example.com",
	}, profile.ParseProfile)
	mootest.RequireProblem(t, profile.Profile{Picture: "javascript:alert(1)"}.Validate(), "picture")
}

func TestRelayList(t *testing.T) {
	mootest.CheckModel(t, profile.RelayList{Relays: []profile.Relay{
		{URL: "wss://a.example.com"}, {URL: "wss://b.example.com", Use: profile.UseRead}, {URL: "wss://c.example.com", Use: profile.UseWrite},
	}}, profile.ParseRelayList)

	ev := mootest.Raw("ana", 0, 10002, "", nostr.Tag{"r", "https://web.example.com"}, nostr.Tag{"r", "wss://a.example.com", "read"})
	list := mootest.Must(profile.ParseRelayList(ev))
	assert.Equal(t, []string{"wss://a.example.com"}, list.URLs(profile.UseRead))
	assert.Empty(t, list.URLs(profile.UseWrite))
	assert.ElementsMatch(t, ev.Tags, mootest.Sign("ana", 1, list).Tags)
}

func TestABadMemberSpoilsNoOther(t *testing.T) {
	ev := mootest.Raw("ana", 0, 0, `{"name":7,"display_name":"Ana","picture":"data:,x","nip05":null,"n":12345678901234567890}`)
	p := mootest.Must(profile.ParseProfile(ev))
	assert.Equal(t, profile.Profile{Meta: p.Meta, DisplayName: "Ana"}, p)
	mootest.RequireProblem(t, profile.Validate(ev), "name", "picture")

	p.DisplayName = "Anna"
	assert.Equal(t, `{"name":7,"display_name":"Anna","picture":"data:,x","nip05":null,"n":12345678901234567890}`, mootest.Sign("ana", 1, p).Content)
}

func TestValidate(t *testing.T) {
	ev := mootest.Sign("ana", 0, profile.Profile{Name: "ana"})
	assert.NoError(t, profile.Validate(ev))
	assert.NoError(t, profile.Validate(mootest.Sign("ana", 0, profile.RelayList{})))
	assert.ErrorIs(t, profile.Validate(mootest.Forge(ev)), moot.ErrBadSignature)
	assert.ErrorIs(t, profile.Validate(mootest.Raw("ana", 0, 1, "")), moot.ErrWrongKind)
}
