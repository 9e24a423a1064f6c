package relays_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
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

func TestQueryPagesEachRelay(t *testing.T) {
	events := notes(90)
	a, b := start(t, relaytest.Config{MaxEvents: 10}, events[:50]...), start(t, relaytest.Config{MaxEvents: 25}, events[40:]...)
	client := connect(t, []string{a.URL, b.URL})
	var wg sync.WaitGroup
	for range 6 {
		wg.Go(func() {
			got, err := client.QuerySync(t.Context(), allNotes)
			assert.NoError(t, err)
			assert.Equal(t, events, got)
		})
	}
	wg.Wait()

	a.HangUp() // kept connections die unnoticed
	assert.Equal(t, events[:35], mootest.Must(client.QuerySync(t.Context(), nostr.Filter{Kinds: []int{1}, Limit: 35})))
}

func TestQueryReportsARelayThatFails(t *testing.T) {
	events := notes(2)
	partly := func(then func(p *relaytest.Peer, id string)) string {
		return start(t, onRequest(func(p *relaytest.Peer, id string) {
			p.Send("EVENT", id, events[0])
			then(p, id)
		})).URL
	}
	for name, c := range map[string]struct {
		url, cause string
		opt        relays.Option
	}{
		"stalls":   {partly(func(p *relaytest.Peer, _ string) { p.Send("NOTICE", "too\x1b big") }), `in time, after the notice "too\x1b big"`, impatient},
		"hangs up": {partly(func(p *relaytest.Peer, _ string) { p.HangUp() }), "failed to", nil},
		"closes":   {partly(func(p *relaytest.Peer, id string) { p.Send("CLOSED", id, "error: disk") }), `refused: "error: disk"`, nil},
		"truncated frame": {partly(func(p *relaytest.Peer, id string) {
			p.SendRaw(`["EVENT","`)
			p.Send("EOSE", id)
		}), "cannot be read", nil},
		"events without end": {partly(func(p *relaytest.Peer, id string) {
			for sent := 0; sent < 1e6 && p.Send("EVENT", id, events[0]); sent++ {
				continue
			}
		}), "too large", relays.WithLimits(200, 1<<20)},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := connect(t, []string{c.url}, c.opt).QuerySync(t.Context(), allNotes)
			assert.Equal(t, events[:1], got)
			require.ErrorIs(t, err, moot.ErrIncomplete)
			assert.ErrorContains(t, err, c.cause)
		})
	}

	t.Run("down", func(t *testing.T) {
		gone := down()
		got, err := connect(t, []string{start(t, relaytest.Config{}, events...).URL, gone}).QuerySync(t.Context(), allNotes)
		assert.Equal(t, events, got)
		var incomplete *moot.IncompleteError
		require.ErrorAs(t, err, &incomplete)
		require.Len(t, incomplete.Gaps, 1)
		assert.Equal(t, gone, incomplete.Gaps[0].Relay)
	})
}

func TestQueryDropsJunk(t *testing.T) {
	events := notes(3)
	r := start(t, relaytest.Config{OnRequest: func(p *relaytest.Peer, id string) bool {
		p.SendRaw(`["EVENT","` + id + `",{"id":"x"}]`)
		p.SendRaw(`["NEWS",{}]`)
		p.Send("EVENT", id, mootest.Raw("ana", 0, 7, "another kind"))
		p.Send("EVENT", "another subscription", mootest.Raw("ana", 0, 1, ""))
		return false
	}}, append(events, mootest.Junk(events[0]), mootest.Forge(events[1]))...)
	assert.Equal(t, events, mootest.Must(connect(t, []string{r.URL}).QuerySync(t.Context(), allNotes)))
}

func TestQueryNeverAsksForEverything(t *testing.T) {
	r := start(t, relaytest.Config{}, notes(1)...)
	client := connect(t, []string{r.URL})
	for _, f := range []nostr.Filter{{Authors: []string{}}, {Tags: nostr.TagMap{"e": nil}}, {LimitZero: true}} {
		assert.Empty(t, mootest.Must(client.QuerySync(t.Context(), f)))
	}
	for _, f := range []nostr.Filter{{Limit: -1}, {Tags: nostr.TagMap{"#A": {"x"}}}} {
		_, err := client.QuerySync(t.Context(), f)
		require.ErrorIs(t, err, moot.ErrInvalid)
	}
	assert.Zero(t, r.Stats().Requests)
}

func TestQueryObeysTheContextAndClose(t *testing.T) {
	asked := make(chan struct{}, 1)
	silent := start(t, onRequest(func(*relaytest.Peer, string) { asked <- struct{}{} }))
	noHandshake := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) {
		asked <- struct{}{}
		<-req.Context().Done()
	}))
	defer noHandshake.Close()

	for _, url := range []string{silent.URL, "ws" + strings.TrimPrefix(noHandshake.URL, "http")} {
		client := connect(t, []string{url}, relays.WithTimeout(time.Hour))
		ctx, cancel := context.WithCancel(t.Context())
		go func() { <-asked; cancel() }()
		_, err := client.QuerySync(ctx, allNotes)
		require.ErrorIs(t, err, context.Canceled)

		go func() { <-asked; _ = client.Close() }()
		_, err = client.QuerySync(t.Context(), allNotes)
		require.ErrorIs(t, err, relays.ErrClosed)
	}
}

func TestARelayThatTimedOutIsTriedAgainButNotWaitedFor(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		var silent atomic.Bool
		r := start(t, relaytest.Config{OnRequest: func(*relaytest.Peer, string) bool { return silent.Load() }}, notes(1)...)
		client := connect(t, []string{r.URL})
		silent.Store(true)
		for _, wait := range []time.Duration{15 * time.Second, time.Second, time.Second} {
			began := time.Now()
			_, err := client.QuerySync(t.Context(), allNotes)
			require.ErrorIs(t, err, relays.ErrTimeout)
			assert.Equal(t, wait, time.Since(began))
		}
		silent.Store(false)
		assert.Len(t, mootest.Must(client.QuerySync(t.Context(), allNotes)), 1)
	})
}

func TestRedirectIsNotFollowed(t *testing.T) {
	other := start(t, relaytest.Config{})
	redirecting := httptest.NewServer(http.RedirectHandler(other.URL, http.StatusTemporaryRedirect))
	defer redirecting.Close()
	_, err := connect(t, []string{"ws" + strings.TrimPrefix(redirecting.URL, "http")}).QuerySync(t.Context(), allNotes)
	require.ErrorContains(t, err, "redirects")
	assert.Zero(t, other.Stats().Requests)
}

func TestLogin(t *testing.T) {
	events := notes(2)
	r := start(t, relaytest.Config{Login: relaytest.LoginForEverything}, events[1])

	_, err := connect(t, []string{r.URL}).QuerySync(t.Context(), allNotes)
	var refused *relays.RefusedError
	require.ErrorAs(t, err, &refused)
	assert.Equal(t, "auth-required: members only", refused.Message)

	member := func() *relays.Client { return connect(t, []string{r.URL}, relays.WithSigner(mootest.Key("ana"))) }
	_, err = member().Publish(t.Context(), events[0])
	require.NoError(t, err)
	assert.Equal(t, events, mootest.Must(member().QuerySync(t.Context(), allNotes)))
	assert.Len(t, follow(t, member(), allNotes).take(2), 2)
}

func TestNew(t *testing.T) {
	for _, urls := range [][]string{nil, {""}, {"wss://"}, {"https://example.com"}, {"example.com"}} {
		_, err := relays.New(urls)
		assert.ErrorIs(t, err, moot.ErrInvalid, urls)
	}
}

func TestAPageThatANoticeCutsShort(t *testing.T) {
	events := notes(20)
	r := start(t, relaytest.Config{OnRequest: func(p *relaytest.Peer, id string) bool {
		ids := p.Filters()[0].IDs
		if len(ids) <= 5 {
			return false
		}
		p.Send("EVENT", id, events[slices.IndexFunc(events, func(ev *nostr.Event) bool { return ev.ID == ids[0] })])
		p.Send("NOTICE", "error: query timed out")
		return p.Send("EOSE", id)
	}}, events...)
	var ids []string
	for _, ev := range events {
		ids = append(ids, ev.ID)
	}
	assert.Equal(t, events, mootest.Must(connect(t, []string{r.URL}).QuerySync(t.Context(), nostr.Filter{IDs: ids})))
}
