package dm_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func ExampleSend() {
	ctx, ana, ben, cal := context.Background(), moot.GenerateKey(), moot.GenerateKey(), moot.GenerateKey()
	inbox := relaytest.Start(relaytest.Config{})
	defer inbox.Close()
	anas, _ := moot.Sign(ctx, ana, dm.InboxRelays{Relays: []string{inbox.URL}})
	bens, _ := moot.Sign(ctx, ben, dm.InboxRelays{Relays: []string{inbox.URL}})
	home := relaytest.Start(relaytest.Config{}, anas, bens)
	defer home.Close()

	// Private addresses are allowed only because this inbox is on loopback.
	client, _ := relays.New([]string{home.URL}, relays.WithDiscovery(3), relays.AllowPrivateAddresses())
	defer client.Close()

	sent, err := dm.Send(ctx, client, ana, dm.Message{Recipients: []string{ben.PubKey(), cal.PubKey()}, Content: "Noon?"}, dm.ProtocolNIP17)
	if sent == nil {
		panic(err)
	}
	names := map[string]string{ana.PubKey(): "Ana", ben.PubKey(): "Ben", cal.PubKey(): "Cal"}
	for _, d := range sent.Deliveries {
		fmt.Println(names[d.Recipient], d.Err)
	}
	// Unordered output:
	// Ana <nil>
	// Ben <nil>
	// Cal no inbox relays
}

// A town has a home relay with the inbox lists, and an inbox relay each for Ana and Ben.
type town struct{ home, anas, bens *relaytest.Relay }

func newTown(t *testing.T) town {
	start := func() *relaytest.Relay {
		r := relaytest.Start(relaytest.Config{})
		t.Cleanup(r.Close)
		return r
	}
	w := town{start(), start(), start()}
	w.home.Add(mootest.Sign("ana", 0, dm.InboxRelays{Relays: []string{w.anas.URL}}), mootest.Sign("ben", 0, dm.InboxRelays{Relays: []string{w.bens.URL}}))
	return w
}

func (w town) connect(t *testing.T, opts ...relays.Option) *relays.Client {
	client := mootest.Must(relays.New([]string{w.home.URL}, opts...))
	t.Cleanup(func() { _ = client.Close() })
	return client
}

var discovering = []relays.Option{relays.WithDiscovery(3), relays.AllowPrivateAddresses()}

func sendTo(t *testing.T, client dm.Client, recipients ...string) (map[string]error, error) {
	sent, err := dm.Send(t.Context(), client, mootest.Key("ana"), dm.Message{Recipients: recipients, Content: "Noon?"}, dm.ProtocolBoth)
	require.NotNil(t, sent, err)
	outcomes := map[string]error{}
	for _, d := range sent.Deliveries {
		outcomes[d.Recipient] = errors.Join(d.Err, d.LegacyErr)
	}
	return outcomes, err
}

func TestSendDeliversEachEnvelopeOnlyToItsInbox(t *testing.T) {
	w := newTown(t)
	outcomes, err := sendTo(t, w.connect(t, discovering...), ben)
	require.NoError(t, err)
	assert.Equal(t, map[string]error{ana: nil, ben: nil}, outcomes)
	assert.Len(t, w.home.Events(), 2)
	assert.Len(t, w.anas.Events(), 1)
	assert.Len(t, w.bens.Events(), 2, "the wrap and the NIP-04 copy")
	assert.Equal(t, [][]string{{"Noon?"}}, texts(inbox("ana", w.anas.Events()...)))
	assert.Equal(t, [][]string{{"Noon?"}}, texts(inbox("ben", w.bens.Events()...)))
}

func TestSendGoesOnPastARecipientWithNoInbox(t *testing.T) {
	w := newTown(t)
	w.home.Add(mootest.Sign("eve", 0, dm.InboxRelays{}))
	outcomes, err := sendTo(t, w.connect(t, discovering...), ben, cal, eve)
	require.ErrorIs(t, err, dm.ErrNoInbox)
	require.ErrorIs(t, outcomes[cal], dm.ErrNoInbox)
	require.ErrorIs(t, outcomes[eve], dm.ErrNoInbox)
	require.NoError(t, outcomes[ben])
	assert.Len(t, w.bens.Events(), 1)
}

func TestSendSaysWhenItMayNotDialAnInbox(t *testing.T) {
	w := newTown(t)
	outcomes, err := sendTo(t, w.connect(t), ben)
	require.Error(t, err)
	require.ErrorIs(t, outcomes[ben], relays.ErrNoDiscovery)
	assert.Empty(t, w.bens.Events())
	assert.Len(t, w.home.Events(), 2)
}

// A patchy client cannot answer queries of one kind.
type patchy struct {
	moot.Source
	client *relays.Client
}

func (p patchy) Deliver(ctx context.Context, ev *nostr.Event, urls []string) error {
	return p.client.Deliver(ctx, ev, urls)
}

func TestAnIncompleteLoadIsNotNoInbox(t *testing.T) {
	for kind, bensFails := range map[int]bool{dm.KindInboxRelays: true, moot.KindDeletion: false} {
		w := newTown(t)
		src := mootest.Failing(moot.NewMemorySource(w.home.Events()...), kind, errors.New("down"))
		outcomes, err := sendTo(t, patchy{src, w.connect(t, discovering...)}, ben, cal)
		require.ErrorIs(t, err, moot.ErrIncomplete)
		require.NotErrorIs(t, err, dm.ErrNoInbox)
		require.ErrorIs(t, outcomes[cal], moot.ErrIncomplete)
		assert.Equal(t, bensFails, outcomes[ben] != nil)
	}
}

func TestSendNeedsAClient(t *testing.T) {
	sent, err := dm.Send(t.Context(), (*relays.Client)(nil), mootest.Key("ana"), toBen("Noon?"), "")
	require.Error(t, err)
	assert.Nil(t, sent)
}
