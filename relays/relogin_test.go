package relays_test

import (
	"context"
	"errors"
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

func TestALoginThatFailedOnceIsTriedAgain(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		var failed atomic.Bool
		r := start(t, relaytest.Config{Login: relaytest.LoginForEverything, OnLogin: func(p *relaytest.Peer, ev *nostr.Event) bool {
			return !failed.Swap(true) && p.Send("OK", ev.ID, false, "error: the database is busy")
		}}, mootest.Raw("ana", 0, 1, "Hello"))
		got := record(t, connect(t, []string{r.URL}, relays.WithSigner(mootest.Key("ana"))), allNotes)
		time.Sleep(2 * time.Hour)
		r.Publish(mootest.Raw("ana", 1, 1, "Again"))
		assert.Equal(t, []string{"Hello", "Again"}, got.after(time.Minute))
	})
}

// An unwillingSigner is a person who logs in nowhere.
type unwillingSigner struct{ moot.Key }

func (unwillingSigner) SignEvent(context.Context, *nostr.Event) error { return errors.New("declined") }

func TestOneTimeoutDoesNotMakePublicEventsNeedALogin(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		var stalled atomic.Bool
		r := start(t, relaytest.Config{Login: relaytest.LoginInSilence, OnRequest: func(*relaytest.Peer, string) bool { return stalled.Load() }})
		client := connect(t, []string{r.URL}, relays.WithSigner(unwillingSigner{mootest.Key("ana")}))
		stalled.Store(true)
		_, err := client.QuerySync(t.Context(), allNotes)
		require.Error(t, err)
		stalled.Store(false)
		got := record(t, client, allNotes)
		time.Sleep(3 * time.Hour)
		r.Publish(mootest.Raw("ana", 0, 1, "Hello"))
		assert.Equal(t, []string{"Hello"}, got.after(time.Hour))
	})
}
