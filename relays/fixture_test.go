package relays_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"go.uber.org/goleak"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var allNotes = nostr.Filter{Kinds: []int{1}}

// impatient is for relays that never answer.
var impatient = relays.WithTimeout(200 * time.Millisecond)

// notes returns n notes a second apart, newest first.
func notes(n int) (events []*nostr.Event) {
	for i := range n {
		events = append(events, mootest.Raw("ana", n-i, 1, fmt.Sprint(i)))
	}
	return events
}

// network holds the relays of the tests that run in a bubble.
var network relaytest.Network

func start(t *testing.T, config relaytest.Config, events ...*nostr.Event) *relaytest.Relay {
	begin := relaytest.Start
	if mootest.InBubble(t) {
		begin = network.Start
	}
	r := begin(config, events...)
	t.Cleanup(r.Close)
	return r
}

// down returns the URL of a relay that has stopped.
func down() string {
	r := relaytest.Start(relaytest.Config{})
	r.Close()
	return r.URL
}

func connect(t *testing.T, urls []string, opts ...relays.Option) *relays.Client {
	if mootest.InBubble(t) {
		opts = append(opts, relays.WithDialer(network.Dial))
	}
	c := mootest.Must(relays.New(urls, opts...))
	t.Cleanup(func() { _ = c.Close() })
	return c
}

func onRequest(script func(p *relaytest.Peer, id string)) relaytest.Config {
	return relaytest.Config{OnRequest: func(p *relaytest.Peer, id string) bool {
		script(p, id)
		return true
	}}
}
