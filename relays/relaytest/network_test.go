package relaytest_test

import (
	"context"
	"io"
	"net"
	"os"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func TestNetworkRunsOnTheFakeClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var network relaytest.Network
		note := mootest.Raw("ann", 0, 1, "hello")
		relay := network.Start(relaytest.Config{Delay: time.Second, NIP11: true, Login: relaytest.LoginForEverything}, note)
		defer relay.Close()
		client := mootest.Must(relays.New([]string{relay.URL}, relays.WithDialer(network.Dial), relays.WithSigner(mootest.Key("ann"))))
		defer client.Close()
		for range 2 {
			events, err := client.QuerySync(t.Context(), nostr.Filter{Kinds: []int{1}})
			require.NoError(t, err)
			require.Equal(t, mootest.IDs(note), mootest.IDs(events...))
			relay.HangUp()
			time.Sleep(time.Hour)
		}
	})
}

func TestNetworkReachesOnlyItsOpenRelays(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var network, other relaytest.Network
		closed, open := network.Start(relaytest.Config{}), network.Start(relaytest.Config{})
		closed.Close()
		defer open.Close()
		require.Equal(t, "ws://relay2.test", open.URL)

		_, err := network.Dial(t.Context(), "tcp", "relay1.test:80")
		require.ErrorContains(t, err, "refused")
		_, err = other.Dial(t.Context(), "tcp", "relay2.test:80")
		require.ErrorContains(t, err, "no such relay")
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		_, err = network.Dial(ctx, "tcp", "relay2.test:80")
		require.ErrorIs(t, err, context.Canceled)
	})
}

func TestNetworkConnectionsBehaveLikeTCP(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var network relaytest.Network
		relay := network.Start(relaytest.Config{Delay: time.Hour})
		defer relay.Close()
		conn := mootest.Must(network.Dial(t.Context(), "tcp", "relay1.test:80"))
		mootest.Must(io.WriteString(conn, "GET / HTTP/1.1\r\nHost: relay1.test\r\n\r\n"))

		// The relay reads no more during its delay.
		require.NoError(t, conn.SetDeadline(time.Now().Add(time.Minute)))
		_, err := conn.Write(make([]byte, 1<<20))
		require.NoError(t, err)
		_, err = conn.Write(make([]byte, 8<<20))
		require.ErrorIs(t, err, os.ErrDeadlineExceeded)
		_, err = conn.Read(make([]byte, 1))
		require.ErrorIs(t, err, os.ErrDeadlineExceeded)

		require.NoError(t, conn.SetDeadline(time.Time{}))
		relay.Close()
		_, err = io.ReadAll(conn)
		require.NoError(t, err)
		require.NoError(t, conn.Close())
		_, err = conn.Read(make([]byte, 1))
		require.ErrorIs(t, err, net.ErrClosed)
	})
}
