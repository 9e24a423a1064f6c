package relays_test

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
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

// tagged returns n notes, newest first, and the filter that names each one's topic.
func tagged(n int) (events []*nostr.Event, f nostr.Filter) {
	f = nostr.Filter{Kinds: []int{1}, Tags: nostr.TagMap{}}
	for i := range n {
		topic := mootest.ID(fmt.Sprint(i))
		events = append(events, mootest.Raw("ana", n-i, 1, "", nostr.Tag{"t", topic}))
		f.Tags["t"] = append(f.Tags["t"], topic)
	}
	return events, f
}

func TestALimitIsLearntHoweverItIsReported(t *testing.T) {
	events, f := tagged(150)
	for name, config := range map[string]relaytest.Config{
		"closed":          {MaxTagValues: 20},
		"notice and EOSE": {MaxTagValues: 20, Refusal: relaytest.ByNoticeAndEOSE, Greeting: "Hello"},
		"notice":          {MaxTagValues: 20, Refusal: relaytest.ByNotice},
		"hanging up":      {MaxMessageLength: 2000},
		"limit":           {MaxLimit: 120, Refusal: relaytest.ByNoticeAndEOSE},
		"subscriptions":   {MaxSubscriptions: 1, Delay: 5 * time.Millisecond},
	} {
		t.Run(name, func(t *testing.T) {
			mootest.Bubble(t, func(t *testing.T) {
				r := start(t, config, events...)
				client := connect(t, []string{r.URL})
				assert.Equal(t, events, mootest.Must(client.QuerySync(t.Context(), f)))
				before := r.Stats()
				assert.Positive(t, before.Refusals+before.Connections-1, "it met the limit")
				assert.Equal(t, events, mootest.Must(client.QuerySync(t.Context(), f)))
				assert.Equal(t, before.Refusals+before.Connections, r.Stats().Refusals+r.Stats().Connections, "and does not meet it again")
			})
		})
	}
}

func TestARefusalIsNeverAnEmptyAnswer(t *testing.T) {
	t.Parallel()
	_, f := tagged(100)
	for name, refuse := range map[string]func(*relaytest.Peer, string){
		"closed":          func(p *relaytest.Peer, id string) { p.Send("CLOSED", id, "nope") },
		"notice and EOSE": func(p *relaytest.Peer, id string) { _ = p.Send("NOTICE", "nope") && p.Send("EOSE", id) },
		"notice":          func(p *relaytest.Peer, _ string) { p.Send("NOTICE", "nope") },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			mootest.Bubble(t, func(t *testing.T) {
				r := start(t, onRequest(refuse))
				_, err := connect(t, []string{r.URL}, impatient).QuerySync(t.Context(), f)
				require.ErrorIs(t, err, moot.ErrIncomplete)
				assert.ErrorContains(t, err, `refused: "nope"`)
				assert.Less(t, r.Stats().Requests, 100, "it does not try every value")
			})
		})
	}
}

func TestAGreetingIsNoRefusal(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		for _, greeting := range []string{"Welcome", "Errors are blocked, and there is a rate limit"} {
			for _, delay := range []time.Duration{0, 30 * time.Millisecond} {
				r := start(t, relaytest.Config{Delay: delay, OnRequest: func(p *relaytest.Peer, id string) bool {
					return id == "moot-1" && !p.Send("NOTICE", greeting) // as late as it can be
				}})
				assert.Empty(t, mootest.Must(connect(t, []string{r.URL}).QuerySync(t.Context(), allNotes)))
			}
		}
	})
}

func TestStatedLimitsAreKept(t *testing.T) {
	events, f := tagged(150)
	r := start(t, relaytest.Config{NIP11: true, MaxLimit: 40, MaxMessageLength: 2000, MaxSubscriptions: 2, Delay: time.Millisecond}, events...)
	assert.Equal(t, events, mootest.Must(connect(t, []string{r.URL}).QuerySync(t.Context(), f)))
	assert.Equal(t, []int{0, 1}, []int{r.Stats().Refusals, r.Stats().Connections})
}

func TestEOSEHints(t *testing.T) {
	r := start(t, relaytest.Config{NIP67: true, MaxEvents: 20}, notes(30)...)
	assert.Len(t, mootest.Must(connect(t, []string{r.URL}).QuerySync(t.Context(), allNotes)), 30)
	assert.Equal(t, 2, r.Stats().Requests, "none to confirm the end")

	r = start(t, relaytest.Config{NIP67: true, MaxEvents: 1}, mootest.Raw("ana", 0, 1, "a"), mootest.Raw("ana", 0, 1, "b"))
	_, err := connect(t, []string{r.URL}).QuerySync(t.Context(), allNotes)
	assert.ErrorIs(t, err, moot.ErrCrowded, "a cap too small to suspect")
}

func TestAPageThatIsShortOfHiddenEventsIsNotTheLast(t *testing.T) {
	events := notes(60)
	stored := append([]*nostr.Event{}, events...)
	for i := range 15 {
		stored = append(stored, mootest.Raw("ana", 35, 4, fmt.Sprint(i)))
	}
	r := start(t, relaytest.Config{MaxEvents: 20, Login: relaytest.LoginInSilence}, stored...)
	got, err := connect(t, []string{r.URL}).QuerySync(t.Context(), nostr.Filter{Authors: []string{mootest.Pub("ana")}})
	require.NoError(t, err)
	assert.Equal(t, events, got)
}

func TestAnOversizedValueSpoilsNoOther(t *testing.T) {
	for _, length := range []int{256, 200_000} {
		events, f := tagged(5)
		long := strings.Repeat("x", length)
		events, f.Tags["t"] = append(events, mootest.Raw("ana", 0, 1, "", nostr.Tag{"t", long})), append(f.Tags["t"], long)
		r := start(t, relaytest.Strfry(), append(notes(3), events...)...)
		client := connect(t, []string{r.URL})
		assert.Equal(t, events, mootest.Must(client.QuerySync(t.Context(), f)))

		f.Kinds = nil // now nothing else could narrow the query
		got, err := client.QuerySync(t.Context(), f)
		assert.Equal(t, events[:5], got)
		var incomplete *moot.IncompleteError
		require.ErrorAs(t, err, &incomplete)
		assert.Equal(t, []string{long}, incomplete.Gaps[0].Filter.Tags["t"])
	}
}

func TestARateLimitIsWaitedOut(t *testing.T) {
	t.Parallel()
	mootest.Bubble(t, func(t *testing.T) {
		events := notes(100)
		for _, how := range []relaytest.Refusal{relaytest.ByClosed, relaytest.ByNoticeAndEOSE, relaytest.ByNotice} {
			limit := relaytest.RateLimit{Burst: 9, Refill: 9, Period: 300 * time.Millisecond, EveryMessage: true, Refusal: how}
			r := start(t, relaytest.Config{MaxEvents: 10, MaxSubscriptions: 2, RateLimit: limit}, events[12:]...)
			client := connect(t, []string{r.URL})
			for _, ev := range events[:12] {
				mootest.Must(client.Publish(t.Context(), ev))
			}
			assert.Equal(t, events, mootest.Must(client.QuerySync(t.Context(), allNotes)))
			assert.Positive(t, r.Stats().Refusals)
		}

		r := start(t, relaytest.Config{RateLimit: relaytest.RateLimit{Period: time.Hour}})
		ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
		defer cancel()
		_, err := connect(t, []string{r.URL}).QuerySync(ctx, allNotes)
		require.ErrorIs(t, err, context.DeadlineExceeded)
		assert.ErrorContains(t, err, "rate-limited")
		_, err = connect(t, []string{r.URL}, relays.WithTimeout(100*time.Millisecond)).QuerySync(t.Context(), allNotes)
		assert.ErrorContains(t, err, "rate-limited", "without a deadline it still ends")
	})
}

func TestADeadRelayIsDialledOnceForEachCall(t *testing.T) {
	var dials atomic.Int64
	dead := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		if req.Header.Get("Upgrade") != "" {
			dials.Add(1)
		}
		w.WriteHeader(http.StatusServiceUnavailable)
	}))
	defer dead.Close()
	client := connect(t, []string{"ws" + strings.TrimPrefix(dead.URL, "http")})
	for range 50 {
		_, err := client.QuerySync(t.Context(), allNotes)
		require.ErrorContains(t, err, "503")
	}
	assert.EqualValues(t, 50, dials.Load())
}

func TestEveryConnectionUsesTheCallersDialer(t *testing.T) {
	r := start(t, relaytest.Config{NIP11: true}, notes(1)...)
	var dials atomic.Int64
	client := connect(t, []string{"ws://relay.onion"}, relays.WithDialer(func(ctx context.Context, network, address string) (net.Conn, error) {
		assert.Equal(t, "relay.onion:80", address)
		dials.Add(1)
		return (&net.Dialer{}).DialContext(ctx, network, strings.TrimPrefix(r.URL, "ws://"))
	}))
	assert.Len(t, mootest.Must(client.QuerySync(t.Context(), allNotes)), 1)
	assert.EqualValues(t, 2, dials.Load(), "the socket and the NIP-11 document")

	_, err := relays.New([]string{r.URL}, relays.WithDialer(nil))
	assert.ErrorContains(t, err, "is nil", "or it would connect directly")
}
