package dm_test

import (
	"encoding/base64"
	"encoding/hex"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var ana, ben, cal, eve = mootest.Pub("ana"), mootest.Pub("ben"), mootest.Pub("cal"), mootest.Pub("eve")

func TestModelRules(t *testing.T) {
	payload, id := mootest.Must(mootest.Key("ana").Encrypt(t.Context(), "x", ben)), mootest.ID("earlier")
	file, _ := dm.EncryptFile([]byte("x"), "image/png")
	file.Recipients, file.ReplyTo, file.Subject, file.URL = []string{ben}, id, "Plans", "https://example.com/f"
	file.Dimensions, file.Thumbhash, file.Blurhash, file.Thumb, file.Fallbacks = "1x1", "t", "b", "https://example.com/t", []string{"https://example.org/f"}

	mootest.CheckModel(t, dm.Message{Recipients: []string{ben, cal}, ReplyTo: id, Subject: "Plans", Content: "Noon?"}, dm.ParseMessage)
	mootest.CheckModel(t, file, dm.ParseFile)
	mootest.CheckModel(t, dm.Reaction{Recipients: []string{ben}, EventID: id, Content: "+"}, dm.ParseReaction)
	mootest.CheckModel(t, dm.Seal{Payload: payload}, dm.ParseSeal)
	mootest.CheckModel(t, dm.Wrap{Recipient: ben, Payload: payload}, dm.ParseWrap)
	mootest.CheckModel(t, dm.Wrap{Recipient: ben, Ephemeral: true, Payload: payload}, dm.ParseWrap)
	mootest.CheckModel(t, dm.LegacyMessage{Recipient: ben, ReplyTo: id, Payload: mootest.Must(mootest.Key("ana").EncryptNIP04(t.Context(), "x", ben))}, dm.ParseLegacyMessage)
	mootest.CheckModel(t, dm.InboxRelays{Relays: []string{"wss://inbox.example.com"}}, dm.ParseInboxRelays)
}

func TestARumorIsNeverSigned(t *testing.T) {
	m := dm.Message{Recipients: []string{ben}, Content: "Noon?"}
	_, err := moot.Sign(t.Context(), mootest.Key("ana"), m)
	mootest.RequireProblem(t, err, "sig")

	rumor := mootest.Unsigned(ana, 0, m)
	require.NoError(t, dm.Validate(rumor))
	mootest.RequireProblem(t, dm.Validate(mootest.Resign("ana", rumor)), "sig")
	assert.ErrorIs(t, dm.Validate(mootest.Junk(rumor)), moot.ErrBadID)
}

func TestBadInputNamesTheTag(t *testing.T) {
	for _, content := range []string{"?iv=", "", "plain text", "AAAA?iv=AAAAAAAAAAAAAAAAAAAAAA=="} {
		mootest.RequireProblem(t, dm.Validate(mootest.Raw("ana", 0, dm.KindLegacyMessage, content, nostr.Tag{"p", ben})), "content")
	}
	mootest.RequireProblem(t, dm.Message{ReplyTo: "x"}.Validate(), "p", "e")
	mootest.RequireProblem(t, dm.File{URL: "javascript:x"}.Validate(), "p", "file-type", "decryption-key", "decryption-nonce", "x", "ox", "content")
	mootest.RequireProblem(t, dm.InboxRelays{Relays: []string{"https://example.com"}}.Validate(), "relay")
}

func TestFiles(t *testing.T) {
	file, encrypted := dm.EncryptFile([]byte("minutes"), "text/plain")
	assert.NotContains(t, string(encrypted), "minutes")
	assert.Equal(t, "minutes", string(mootest.Must(file.Decrypt(encrypted))))
	_, err := file.Decrypt(encrypted[1:])
	mootest.RequireProblem(t, err, "x")

	file.Key = base64.StdEncoding.EncodeToString(mootest.Must(hex.DecodeString(file.Key)))
	assert.Equal(t, "minutes", string(mootest.Must(file.Decrypt(encrypted))))
	file.Nonce = "00"
	_, err = file.Decrypt(encrypted)
	require.ErrorContains(t, err, "wrong key")
	file.Nonce = "?"
	_, err = file.Decrypt(encrypted)
	mootest.RequireProblem(t, err, "decryption-nonce")
}

func TestAReactionIsNeverSigned(t *testing.T) {
	r := dm.Reaction{Recipients: []string{mootest.Pub("ben")}, EventID: mootest.ID("message"), Content: "+"}
	for _, m := range []moot.Model{r, &r} {
		_, err := moot.Sign(t.Context(), mootest.Key("ana"), m)
		mootest.RequireProblem(t, err, "sig")
	}
}
