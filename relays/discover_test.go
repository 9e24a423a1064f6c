package relays_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http/httptrace"
	"sync"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func TestFromALinkToAnAnswer(t *testing.T) {
	home, hinted, surplus := start(t, relaytest.Config{}), start(t, relaytest.Config{}), start(t, relaytest.Config{})
	definition := mootest.Sign("ana", 0, hierarchy.Community{Slug: "choir", Name: "Choir", Agora: true, Relays: []hierarchy.Relay{{URL: home.URL}}})
	address := moot.AddressOf(definition)
	hinted.Add(definition)
	home.Add(mootest.Sign("ben", 1, hierarchy.Post{Community: address, Content: "Hello"}))

	plain := connect(t, []string{hinted.URL})
	state := mootest.Must(hierarchy.Load(t.Context(), plain, address))
	assert.Equal(t, []string{home.URL}, state.UnaskedRelays())
	link := mootest.Must(moot.ParseLink("nostr:" + mootest.Must(address.Naddr(down(), hinted.URL, surplus.URL))))
	_, err := plain.Discover(t.Context(), link)
	require.ErrorIs(t, err, relays.ErrNoDiscovery)

	client := connect(t, nil, relays.WithDiscovery(2), relays.AllowPrivateAddresses())
	for range 2 {
		found := mootest.Must(client.Discover(t.Context(), link))
		assert.Equal(t, []string{home.URL, hinted.URL}, found.URLs(), "without the dead hint")
		state = mootest.Must(hierarchy.Load(t.Context(), found, address))
		assert.Len(t, state.Feed(), 1)
		assert.Empty(t, state.UnaskedRelays())
		mootest.Must(found.Publish(t.Context(), notes(1)[0]))
		require.NoError(t, found.Close())
	}
	assert.Len(t, home.Events(), 2)
	assert.Equal(t, []int{1, 0}, []int{home.Stats().Connections, surplus.Stats().Connections})

	_, err = hierarchy.Load(t.Context(), client, address)
	require.ErrorIs(t, err, moot.ErrIncomplete, "a client without relays has no answer")
}

func TestDiscoveryWhileOffline(t *testing.T) {
	link := moot.Link{PubKey: mootest.Pub("ana"), Relays: []string{down()}}
	found, err := connect(t, nil, relays.WithDiscovery(2), relays.AllowPrivateAddresses()).Discover(t.Context(), link)
	require.ErrorIs(t, err, moot.ErrIncomplete)
	assert.Equal(t, link.Relays, found.URLs())
	require.NoError(t, found.Close())
}

// fakeDialer resolves every name to one address, as net.Dialer would, and opens no socket.
type fakeDialer struct {
	resolved string
	mu       sync.Mutex
	dialled  []string
}

var errFake = errors.New("the fake dialer goes no further")

func (d *fakeDialer) dial(ctx context.Context, _, address string) (net.Conn, error) {
	host, _, _ := net.SplitHostPort(address)
	if trace := httptrace.ContextClientTrace(ctx); trace != nil && trace.DNSDone != nil {
		trace.DNSStart(httptrace.DNSStartInfo{Host: host})
		trace.DNSDone(httptrace.DNSDoneInfo{Addrs: []net.IPAddr{{IP: net.ParseIP("192.0.2.1")}, {IP: net.ParseIP(d.resolved)}}})
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.dialled = append(d.dialled, host)
	return nil, errFake
}

func TestDiscoveryRefusesPrivateAddresses(t *testing.T) {
	deliver := func(host, resolved string, opts ...relays.Option) ([]string, error) {
		d := &fakeDialer{resolved: resolved}
		client := connect(t, nil, append(opts, relays.WithDiscovery(1), relays.WithDialer(d.dial))...)
		err := client.Deliver(t.Context(), notes(1)[0], []string{"ws://" + host})
		require.NoError(t, client.Close())
		return d.dialled, err
	}
	private := []string{"127.0.0.1", "10.1.2.3", "192.168.0.9", "169.254.0.9", "100.64.0.9", "0.0.0.0", "::1", "fd00::9", "::ffff:10.1.2.3", "64:ff9b::a01:203"}
	for _, ip := range private {
		for host, resolved := range map[string]string{"relay.example.com": ip, net.JoinHostPort(ip, "80"): "192.0.2.1"} {
			dialled, err := deliver(host, resolved)
			assert.ErrorIs(t, err, relays.ErrPrivateAddress, host)
			assert.Empty(t, dialled, host)
		}
	}
	for _, host := range []string{"localhost", "LOCALHOST.", "a.localhost", "printer", "nas.local", "2130706433", "0x7f.1", "127.1"} {
		dialled, err := deliver(host, "192.0.2.1")
		assert.ErrorIs(t, err, relays.ErrPrivateAddress, host)
		assert.Empty(t, dialled, host)
	}
	_, err := deliver("relay.example.com", "192.0.2.2")
	require.ErrorIs(t, err, errFake, "a public address is dialled")
	_, err = deliver("relay.example.com", "10.1.2.3", relays.AllowPrivateAddresses())
	require.ErrorIs(t, err, errFake)
}

func TestDeliverUsesOnlyTheRelaysNamed(t *testing.T) {
	own, inbox, unknown := start(t, relaytest.Config{}), start(t, relaytest.Config{}), start(t, relaytest.Config{})
	client := connect(t, []string{own.URL, inbox.URL})
	require.NoError(t, client.Deliver(t.Context(), notes(1)[0], []string{unknown.URL, inbox.URL + "/"}))
	assert.Equal(t, [][]*nostr.Event{nil, notes(1), nil}, [][]*nostr.Event{own.Events(), inbox.Events(), unknown.Events()})
	require.ErrorIs(t, client.Deliver(t.Context(), notes(1)[0], []string{unknown.URL}), relays.ErrNoDiscovery)

	// Strangers can name any number of relays, over months.
	d := &fakeDialer{resolved: "192.0.2.2"}
	client = connect(t, nil, relays.WithDiscovery(1), relays.WithDialer(d.dial))
	for i := range 300 {
		require.ErrorIs(t, client.Deliver(t.Context(), notes(1)[0], []string{fmt.Sprintf("ws://%d.example.com", i)}), errFake)
	}
}
