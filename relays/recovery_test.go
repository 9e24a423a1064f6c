package relays_test

import (
	"context"
	"errors"
	"net"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

// unreachableWhile is a client whose dials fail while isDown says so.
func unreachableWhile(t *testing.T, url string, isDown func() bool) *relays.Client {
	client := mootest.Must(relays.New([]string{url}, relays.WithDialer(func(ctx context.Context, kind, address string) (net.Conn, error) {
		if isDown() {
			return nil, errors.New("connection refused")
		}
		return network.Dial(ctx, kind, address)
	})))
	t.Cleanup(func() { _ = client.Close() })
	return client
}

// forgetful says that it accepts every event, and keeps none.
func forgetful() relaytest.Config {
	return relaytest.Config{OnEvent: func(p *relaytest.Peer, ev *nostr.Event) bool { return p.Send("OK", ev.ID, true, "") }}
}

func gardenDefinition(tags ...nostr.Tag) *nostr.Event {
	return mootest.Raw("ana", 0, 34550, "", append(tags, nostr.Tag{"d", "garden"})...)
}

func TestAGoodHintIsNotCrowdedOutByTheFoundersWriteRelays(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		definition := gardenDefinition()
		post := mootest.Raw("ben", 1, 1111, "Hello", nostr.Tag{"A", moot.AddressOf(definition).String()})
		// The founder's own relays have what she wrote, and nobody else's posts.
		a, b := start(t, relaytest.Config{}, definition), start(t, relaytest.Config{}, definition)
		hint := start(t, relaytest.Config{}, definition, post, mootest.Raw("ana", 0, 10002, "", nostr.Tag{"r", a.URL}, nostr.Tag{"r", b.URL}))
		base := connect(t, nil, relays.WithDiscovery(2), relays.AllowPrivateAddresses())
		client := mootest.Must(base.Discover(t.Context(), moot.Link{Address: moot.AddressOf(definition), PubKey: definition.PubKey, Relays: []string{hint.URL}}))
		defer client.Close()
		assert.Contains(t, client.URLs(), hint.URL)
		assert.Len(t, mootest.Must(client.QuerySync(t.Context(), nostr.Filter{Kinds: []int{1111}})), 1)
	})
}

func TestDiscoverKeepsARelayOnWhichItFoundTheCommunity(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		a, b := start(t, relaytest.Config{}), start(t, relaytest.Config{})
		a.Close()
		b.Close()
		definition := gardenDefinition(nostr.Tag{"relay", a.URL}, nostr.Tag{"relay", b.URL})
		home := start(t, relaytest.Config{}, definition)
		index := start(t, relaytest.Config{}, mootest.Raw("ana", 0, 10002, "", nostr.Tag{"r", home.URL}))
		base := connect(t, []string{index.URL}, relays.WithDiscovery(2), relays.AllowPrivateAddresses())
		client := mootest.Must(base.Discover(t.Context(), moot.Link{Address: moot.AddressOf(definition), PubKey: definition.PubKey}))
		defer client.Close()
		assert.Contains(t, client.URLs(), home.URL)
	})
}

func TestPublishAllNoticesThatADefinitionWasNotKept(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		reports, err := connect(t, []string{start(t, forgetful()).URL}).PublishAll(t.Context(), []*nostr.Event{gardenDefinition()})
		assert.Error(t, err)
		assert.Len(t, reports[0].Lacks, 1)
	})
}

func TestPublishAllConfirmsAlthoughItsFirstQueryFailed(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		var started atomic.Bool
		r := start(t, relaytest.Config{
			OnRequest: func(p *relaytest.Peer, id string) bool {
				return !started.Load() && p.Send("CLOSED", id, "error: starting up")
			},
			OnEvent: func(p *relaytest.Peer, ev *nostr.Event) bool {
				started.Store(true)
				return p.Send("OK", ev.ID, true, "")
			},
		})
		reports, err := connect(t, []string{r.URL}).PublishAll(t.Context(), notes(3))
		require.Empty(t, r.Events())
		assert.Error(t, err)
		assert.Zero(t, reports[0].Took)
	})
}

func TestPublishAllThatIsStoppedWhileItConfirmsReportsWhatIsMissing(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second) // it has asked twice by then, in vain
		defer cancel()
		reports, err := connect(t, []string{start(t, forgetful()).URL}).PublishAll(ctx, notes(3))
		assert.Error(t, err)
		assert.Zero(t, reports[0].Took)
	})
}

func TestPublishAllWaitsForARelayThatIsStarting(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r, began := start(t, relaytest.Config{}), time.Now()
		_, err := unreachableWhile(t, r.URL, func() bool { return time.Since(began) < 10*time.Second }).PublishAll(t.Context(), notes(3))
		assert.NoError(t, err, "four timeouts are a minute, and it gave up after %v", time.Since(began))
		assert.Len(t, r.Events(), 3)
	})
}

func TestPublishAllWaitsOutAShortOutageDuringARateLimit(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		events, began := notes(3), time.Now()
		var downUntil atomic.Pointer[time.Time]
		r := start(t, relaytest.Config{OnEvent: func(p *relaytest.Peer, ev *nostr.Event) bool {
			switch {
			case ev.ID == events[0].ID:
				return false
			case time.Since(began) < 2*time.Minute:
				return p.Send("OK", ev.ID, false, "rate-limited: slow down")
			case downUntil.CompareAndSwap(nil, new(time.Now().Add(10*time.Second))):
				p.HangUp()
				return true
			}
			return false
		}})
		_, err := unreachableWhile(t, r.URL, func() bool {
			until := downUntil.Load()
			return until != nil && time.Now().Before(*until)
		}).PublishAll(t.Context(), events)
		assert.NoError(t, err)
		assert.Len(t, r.Events(), 3)
	})
}
