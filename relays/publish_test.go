package relays_test

import (
	"strings"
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

func TestPublishGivesEachRelaysVerdict(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		scripted := func(script func(*relaytest.Peer, *nostr.Event)) string {
			return start(t, relaytest.Config{OnEvent: func(p *relaytest.Peer, ev *nostr.Event) bool {
				script(p, ev)
				return true
			}}).URL
		}
		honest := start(t, relaytest.Config{}).URL
		gone := start(t, relaytest.Config{})
		gone.Close()
		failing := []string{
			scripted(func(p *relaytest.Peer, ev *nostr.Event) { p.Send("OK", ev.ID, false, "blocked: no") }),
			scripted(func(p *relaytest.Peer, _ *nostr.Event) { p.HangUp() }),
			scripted(func(p *relaytest.Peer, _ *nostr.Event) { p.Send("OK", mootest.ID("another event"), true, "") }),
			gone.URL,
		}
		ev := notes(1)[0]
		client := connect(t, append([]string{honest, strings.ToUpper(honest) + "/"}, failing...), relays.WithTimeout(time.Second))
		verdicts, err := client.Publish(t.Context(), ev)
		require.NoError(t, err)
		var outcomes []relays.Outcome
		for _, v := range verdicts {
			outcomes = append(outcomes, v.Outcome)
			assert.Equal(t, v.Outcome == relays.Accepted, v.Err == nil)
		}
		assert.Equal(t, []relays.Outcome{relays.Accepted, relays.Refused, relays.Unconfirmed, relays.Unconfirmed, relays.Unreached}, outcomes)
		assert.Equal(t, "blocked: no", verdicts[1].Message)

		_, err = connect(t, failing[:2]).Publish(t.Context(), ev)
		require.ErrorContains(t, err, "no relay accepted")
		_, err = client.Publish(t.Context(), mootest.Junk(ev))
		require.ErrorIs(t, err, moot.ErrBadID)
	})
}

func TestARelayThatHasTimedOutIsNotWaitedForAgain(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		const timeout = 1200 * time.Millisecond
		good := start(t, relaytest.Config{})
		var answer atomic.Bool
		slow := start(t, relaytest.Config{OnEvent: func(*relaytest.Peer, *nostr.Event) bool {
			if answer.Load() {
				time.Sleep(timeout * 3 / 4)
			}
			return !answer.Load()
		}})
		client := connect(t, []string{good.URL, slow.URL}, relays.WithTimeout(timeout))
		for _, ev := range notes(2) {
			assert.Equal(t, relays.Unconfirmed, mootest.Must(client.Publish(t.Context(), ev))[1].Outcome)
			answer.Store(true) // within the timeout, but later than it is now waited for
		}
	})
}
