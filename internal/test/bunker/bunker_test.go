package bunker

import (
	"context"
	"runtime"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/nbd-wtf/go-nostr/keyer"
	"github.com/nbd-wtf/go-nostr/nip46"
	"github.com/nbd-wtf/go-nostr/nip49"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays/relaytest"
)

// bunker is as the manual has it.
type bunker struct {
	keyer.BunkerSigner
	client *nip46.BunkerClient
}

func (b bunker) Decrypt(ctx context.Context, payload, sender string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	return b.client.NIP44Decrypt(ctx, sender, payload)
}

// connect returns a client for a bunker that holds Ana's key, behind a relay.
func connect(t *testing.T) *nip46.BunkerClient {
	// go-nostr's client can miss its own signal if another goroutine runs at once.
	before := runtime.GOMAXPROCS(1)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
	signer, subscribed := nip46.NewStaticKeySigner(mootest.Secret("ana")), make(chan string, 1)
	var subscription string
	relay := relaytest.Start(relaytest.Config{
		OnRequest: func(_ *relaytest.Peer, id string) bool {
			subscribed <- id
			return false
		},
		OnEvent: func(p *relaytest.Peer, ev *nostr.Event) bool {
			_, _, answer, err := signer.HandleRequest(t.Context(), ev)
			assert.NoError(t, err)
			p.Send("OK", ev.ID, true, "")
			go func() { p.Send("EVENT", subscription, &answer) }()
			return true
		},
	})
	t.Cleanup(relay.Close)
	client := nip46.NewBunker(t.Context(), mootest.Secret("the app"), mootest.Pub("ana"), []string{relay.URL}, nil, nil)
	subscription = <-subscribed
	return client
}

func TestABunkerSignsAndDecrypts(t *testing.T) {
	ctx, client, ben := t.Context(), connect(t), mootest.Key("ben")
	ana := bunker{keyer.NewBunkerSignerFromBunkerClient(client), client}
	founding, err := hierarchy.Found(ctx, ana, hierarchy.Community{Slug: "garden", Name: "Garden"}, []hierarchy.Badge{{Name: "Member"}})
	require.NoError(t, err)
	assert.Equal(t, mootest.Pub("ana"), mootest.Must(hierarchy.Resolve(founding.Community.Address(), founding.Events)).Members()[0].PubKey)

	src := moot.NewMemorySource()
	for _, envelope := range mootest.Must(dm.Compose(ctx, ben, dm.Message{Recipients: []string{mootest.Pub("ana")}, Content: "Noon?"}, dm.ProtocolNIP17)).Envelopes {
		src.Add(envelope.Event)
	}
	inbox, err := dm.Load(ctx, src, ana, mootest.Pub("ana"), 0)
	require.NoError(t, err)
	assert.Equal(t, "Noon?", inbox.Conversations[0].Entries[0].Content)

	_, err = dm.Load(ctx, src, ana.BunkerSigner, mootest.Pub("ana"), 0)
	assert.ErrorIs(t, err, moot.ErrIncomplete, "go-nostr's own Decrypt encrypts, which is no empty inbox")
}

func TestAnEncryptedKey(t *testing.T) {
	ncryptsec := mootest.Must(nip49.Encrypt(mootest.Secret("ana"), "a long password", 4, nip49.NotKnownToHaveBeenHandledInsecurely))
	key := mootest.Must(moot.ParseKey(mootest.Must(nip49.Decrypt(ncryptsec, "a long password"))))
	assert.Equal(t, mootest.Pub("ana"), key.PubKey())
}
