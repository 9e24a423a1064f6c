package dm_test

import (
	"context"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/nbd-wtf/go-nostr/nip04"
	"github.com/nbd-wtf/go-nostr/nip44"
	"github.com/nbd-wtf/go-nostr/nip59"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/internal/test/mootest"
	nip44v2 "github.com/nostrmoot/moot/nip44"
)

// sealed and wrapped make the layers for Ben by hand, with no checks.
func sealed(sender, rumor string, tags ...nostr.Tag) *nostr.Event {
	return mootest.Raw(sender, 0, dm.KindSeal, mootest.Must(mootest.Key(sender).Encrypt(context.Background(), rumor, ben)), tags...)
}

func wrapped(seal *nostr.Event) *nostr.Event {
	return mootest.Raw("throwaway", 0, dm.KindWrap, mootest.Must(mootest.Key("throwaway").Encrypt(context.Background(), seal.String(), ben)), nostr.Tag{"p", ben})
}

func TestOpenRefuses(t *testing.T) {
	rumor := mootest.Unsigned(ana, 0, dm.Message{Recipients: []string{ben}, Content: "Noon?"})
	seal := sealed("ana", rumor.String())
	unsigned, note := *seal, *seal
	unsigned.ID, unsigned.Sig, note.Kind = "", "", 1
	for name, c := range map[string]struct {
		wrap *nostr.Event
		want error
	}{
		"another's rumor":  {wrapped(sealed("eve", rumor.String())), dm.ErrImpersonation},
		"forged seal":      {wrapped(mootest.Forge(seal)), moot.ErrBadSignature},
		"unsigned seal":    {wrapped(&unsigned), dm.ErrUnsignedSeal},
		"no seal":          {wrapped(mootest.Resign("ana", &note)), moot.ErrWrongKind},
		"tagged seal":      {wrapped(sealed("ana", rumor.String(), nostr.Tag{"p", ben})), moot.ErrInvalid},
		"signed rumor":     {wrapped(sealed("ana", mootest.Resign("ana", rumor).String())), moot.ErrInvalid},
		"wrong rumor id":   {wrapped(sealed("ana", mootest.Junk(rumor).String())), moot.ErrBadID},
		"null rumor":       {wrapped(sealed("ana", "null")), moot.ErrInvalid},
		"another's cipher": {mootest.Resign("eve", wrapped(seal)), nip44v2.ErrMAC},
	} {
		_, err := dm.Open(t.Context(), mootest.Key("ben"), c.wrap)
		assert.ErrorIs(t, err, c.want, name)

		// In an inbox it fails alone, whatever is assumed of the outer layer.
		inbox := mootest.Must(dm.Resolve(t.Context(), mootest.Key("ben"), ben, []*nostr.Event{c.wrap, wrapped(seal)}, moot.AssumeVerified()))
		assert.Equal(t, [][]string{{"Noon?"}}, texts(inbox), name)
		require.Len(t, inbox.Ignored(), 1, name)
		assert.ErrorIs(t, inbox.Ignored()[0].Err, c.want, name)
	}
	_, err := dm.Open(t.Context(), mootest.Key("ben"), mootest.Forge(wrapped(seal)))
	assert.ErrorIs(t, err, moot.ErrBadSignature)
}

func TestWrapsPassBothWaysWithGoNostr(t *testing.T) {
	theirKey := func(peer string) [32]byte {
		return mootest.Must(nip44.GenerateConversationKey(peer, mootest.Secret("ana")))
	}

	rumor := nostr.Event{PubKey: ana, CreatedAt: mootest.Epoch, Kind: dm.KindMessage, Tags: nostr.Tags{{"p", ben}}, Content: "Noon <at> the mill? 🌙"}
	theirs := mootest.Must(nip59.GiftWrap(rumor, ben,
		func(text string) (string, error) { return nip44.Encrypt(text, theirKey(ben)) },
		func(ev *nostr.Event) error { return ev.Sign(mootest.Secret("ana")) }, nil))
	rumor.ID = rumor.GetID() // which they leave out
	assert.Equal(t, &rumor, mootest.Must(dm.Open(t.Context(), mootest.Key("ben"), &theirs)))

	out := compose("ben", 0, dm.Message{Recipients: []string{ana}, Content: "Yes"}, dm.ProtocolNIP17)
	ours := mootest.Must(nip59.GiftUnwrap(*envelopesFor(ana, out)[0], func(peer, payload string) (string, error) { return nip44.Decrypt(payload, theirKey(peer)) }))
	assert.Equal(t, *out.Rumor, ours)
}

func TestLegacyPassesBothWaysWithGoNostr(t *testing.T) {
	secret := mootest.Must(nip04.ComputeSharedSecret(ben, mootest.Secret("ana")))
	theirs := mootest.Raw("ana", 0, dm.KindLegacyMessage, mootest.Must(nip04.Encrypt("Noon? 🌙", secret)), nostr.Tag{"p", ben})
	assert.Equal(t, [][]string{{"Noon? 🌙"}}, texts(inbox("ben", theirs)))

	ours := envelopesFor(ana, compose("ben", 0, dm.Message{Recipients: []string{ana}, Subject: "Private", Content: "Yes"}, dm.ProtocolBoth))[1]
	assert.Equal(t, nostr.Tags{{"p", ana}}, ours.Tags)
	assert.Equal(t, "Yes", mootest.Must(nip04.Decrypt(ours.Content, secret)))
}

func TestComposeHidesTheSender(t *testing.T) {
	expiry := nostr.Tag{"expiration", "4102444800"}
	m := dm.Message{Meta: moot.Meta{Extra: nostr.Tags{expiry}}, Recipients: []string{ben, cal, ben}, Content: "Noon?"}
	authors, times := map[string]bool{ana: true}, map[nostr.Timestamp]bool{}
	for range 10 {
		out := compose("ana", 0, m, dm.ProtocolBoth)
		require.Len(t, out.Envelopes, 3, "one each, the sender too, and no NIP-04 for a group")
		for _, e := range out.Envelopes {
			require.NoError(t, dm.Validate(e.Event))
			assert.Equal(t, nostr.Tags{{"p", e.Recipient}, expiry}, e.Event.Tags)
			assert.InDelta(t, 86400, int(mootest.Epoch-e.Event.CreatedAt), 86400)
			authors[e.Event.PubKey], times[e.Event.CreatedAt%60] = true, true
		}
	}
	assert.Len(t, authors, 31)
	assert.Greater(t, len(times), 5, "the true seconds must not show")
}

func TestComposeRefuses(t *testing.T) {
	_, err := dm.Compose(t.Context(), struct{ nostr.Keyer }{mootest.Key("ana")}, dm.Message{Recipients: []string{ben}}, dm.ProtocolBoth)
	require.ErrorIs(t, err, dm.ErrNoLegacyCipher)
	_, err = dm.Compose(t.Context(), mootest.Key("ana"), dm.Reaction{EventID: mootest.ID("x")}, "")
	mootest.RequireProblem(t, err, "p")
	_, err = dm.Compose(t.Context(), mootest.Key("ana"), dm.Message{Recipients: []string{ben}}, "nip04")
	mootest.RequireProblem(t, err, "protocol")
}
