package interop

import (
	"context"
	"encoding/json"
	"net"
	"net/url"
	"os"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

// A story gathers events to publish. Several share each second, so that pages end inside one.
type story struct {
	events []*nostr.Event
}

func (s *story) clock() int { return len(s.events) / 3 }

func (s *story) add(ev *nostr.Event) *nostr.Event {
	s.events = append(s.events, ev)
	return ev
}

func (s *story) sign(who string, m moot.Model) *nostr.Event {
	return s.add(mootest.Sign(who, s.clock(), m))
}

// remove deletes by id alone: the outside relay misreads an address with a colon in its "d".
func (s *story) remove(who string, ev *nostr.Event) {
	s.sign(who, moot.Deletion{IDs: []string{ev.ID}, Kinds: []int{ev.Kind}})
}

var pub = mootest.Pub

// now is the clock of every load.
var now = moot.At(mootest.Epoch + 3600)

// everywhere publishes the story to each relay, and requires of load the answer
// that it gives from memory, which it returns.
func everywhere[T any](t *testing.T, s *story, load func(context.Context, moot.Source) T) T {
	t.Helper()
	want := load(t.Context(), moot.NewMemorySource(s.events...))
	through := func(t *testing.T, url string) {
		client, err := relays.New([]string{url})
		require.NoError(t, err)
		defer func() { require.NoError(t, client.Close()) }()
		for _, ev := range s.events {
			_, err := client.Publish(t.Context(), ev)
			require.NoError(t, err, "kind %d", ev.Kind)
		}
		require.Equal(t, text(want), text(load(t.Context(), client)))
	}
	t.Run("test relay", func(t *testing.T) {
		relay := relaytest.Start(relaytest.Config{MaxEvents: 300})
		defer relay.Close()
		through(t, relay.URL)
	})
	t.Run("outside relay", func(t *testing.T) { through(t, outsideRelay(t)) })
	t.Run("damaged", func(t *testing.T) { withstandsDamage(t, s, load) })
	return want
}

// text leaves out what is unexported, which is the events ignored: a relay drops some of those itself.
func text[T any](answer T) string { return string(mootest.Must(json.MarshalIndent(answer, "", " "))) }

func outsideRelay(t *testing.T) string {
	t.Helper()
	address := os.Getenv("MOOT_RELAY")
	if address == "" {
		t.Skip("set MOOT_RELAY to the URL of an empty relay on loopback")
	}
	u, err := url.Parse(address)
	require.NoError(t, err)
	require.True(t, net.ParseIP(u.Hostname()).IsLoopback(), "MOOT_RELAY must be a loopback address")
	return address
}
