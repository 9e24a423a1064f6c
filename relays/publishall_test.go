package relays_test

import (
	"context"
	"flag"
	"fmt"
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

// refusing is a relay that refuses the events for which why gives a reason.
func refusing(config relaytest.Config, why func(*nostr.Event) string) relaytest.Config {
	var mu sync.Mutex
	config.OnEvent = func(p *relaytest.Peer, ev *nostr.Event) bool {
		mu.Lock()
		defer mu.Unlock()
		reason := why(ev)
		return reason != "" && p.Send("OK", ev.ID, false, reason)
	}
	return config
}

func TestAHistoryMovesToRelaysThatLimitTheRate(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		events := notes(*moved)
		khatru, nostream := start(t, relaytest.KhatruWithPolicies()), start(t, relaytest.Nostream())
		client, began := connect(t, []string{khatru.URL, nostream.URL}), time.Now()
		var last moot.Progress
		reports, err := client.PublishAll(t.Context(), events, moot.OnProgress(func(p moot.Progress) {
			assert.GreaterOrEqual(t, p.Events, last.Events)
			last = p
		}))
		require.NoError(t, err)
		assert.Equal(t, []relays.Report{{Relay: khatru.URL, Took: *moved}, {Relay: nostream.URL, Took: *moved}}, reports)
		assert.Equal(t, moot.Progress{Events: 2 * *moved}, last)
		assert.Equal(t, []int{*moved, *moved}, []int{len(khatru.Events()), len(nostream.Events())})
		t.Logf("%d events in %v; %+v; %+v", *moved, time.Since(began), khatru.Stats(), nostream.Stats())
	})
}

var moved = flag.Int("moved", 1200, "how many events to move to relays that limit the rate")

func TestPublishAllSaysWhatEachRelayLacks(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		events := append(notes(5), mootest.Raw("ana", 0, 1, strings.Repeat("x", 200_000)))
		picky := start(t, refusing(relaytest.Strfry(), func(ev *nostr.Event) string {
			return map[string]string{"1": "blocked: not this one", "2": "error: it breaks the database", "3": "duplicate: have it"}[ev.Content]
		}), events[0])
		liar := start(t, relaytest.Config{OnEvent: func(p *relaytest.Peer, ev *nostr.Event) bool {
			return ev.Content != "3" && p.Send("OK", ev.ID, true, "")
		}})
		gone := start(t, relaytest.Config{})
		gone.Close()
		slices.Reverse(events) // the one that is too large comes first
		reports, err := connect(t, []string{picky.URL, liar.URL, gone.URL}).PublishAll(t.Context(), append(events, nil, events[1], mootest.Forge(events[2])))
		assert.ErrorContains(t, err, "4 of 7 events reached no relay")
		var got [3][]string
		for i, report := range reports {
			for _, lack := range report.Lacks {
				require.Error(t, lack.Err)
				got[i] = append(got[i], fmt.Sprintf("%.1s %s", lack.Event.Content, lack.Outcome))
			}
		}
		assert.Equal(t, [3][]string{
			{"x unconfirmed", "3 unconfirmed", "2 refused", "1 refused", "3 unreached"},
			{"x unconfirmed", "4 unconfirmed", "2 unconfirmed", "1 unconfirmed", "0 unconfirmed", "3 unreached"},
			{"x unreached", "4 unreached", "3 unreached", "2 unreached", "1 unreached", "0 unreached", "3 unreached"},
		}, got)
		assert.Equal(t, [2]int{1, 1}, [2]int{reports[0].Had, reports[0].Took})
	})
}

func TestPublishAllGoesOnWhereItWasStopped(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		events, sent := notes(60), 0
		ctx, cancel := context.WithCancel(t.Context())
		var r atomic.Pointer[relaytest.Relay]
		r.Store(start(t, refusing(relaytest.Strfry(), func(*nostr.Event) string {
			switch sent++; sent {
			case 10, 20:
				go r.Load().HangUp()
			case 40:
				cancel()
			}
			return ""
		})))
		client := connect(t, []string{r.Load().URL})
		_, err := client.PublishAll(ctx, events)
		require.ErrorIs(t, err, context.Canceled)
		time.Sleep(time.Second)
		had := len(r.Load().Events())
		assert.Equal(t, []relays.Report{{Relay: r.Load().URL, Had: had, Took: 60 - had}}, mootest.Must(client.PublishAll(t.Context(), events)))
	})
}

func TestPublishAllTriesAgainWhatCameTooEarly(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		admitted := map[string]bool{mootest.Pub("0"): true}
		r := start(t, refusing(relaytest.Config{}, func(ev *nostr.Event) string {
			if !admitted[ev.PubKey] {
				return "restricted: not a member"
			}
			admitted[ev.Tags[0][1]] = true
			return ""
		}))
		var awards []*nostr.Event
		for i := 3; i >= 0; i-- {
			awards = append(awards, mootest.Raw(fmt.Sprint(i), 0, 8, "", nostr.Tag{"p", mootest.Pub(fmt.Sprint(i + 1))}))
		}
		assert.Equal(t, 4, mootest.Must(connect(t, []string{r.URL}).PublishAll(t.Context(), awards))[0].Took)
	})
}

func TestALinkLeadsToItsFoundersWriteRelays(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		definition := func(after int, tags ...nostr.Tag) *nostr.Event {
			return mootest.Raw("ana", after, 34550, "", append(tags, nostr.Tag{"d", "garden"})...)
		}
		named, inbox, unrelated, emptied := start(t, relaytest.Config{}), start(t, relaytest.Config{}), start(t, relaytest.Config{}), start(t, relaytest.Config{})
		home, abandoned := start(t, relaytest.Config{}, definition(1, nostr.Tag{"relay", named.URL})), start(t, relaytest.Config{}, definition(0, nostr.Tag{"relay", emptied.URL}))
		index := start(t, relaytest.Config{}, mootest.Raw("ana", 0, 10002, "", nostr.Tag{"r", inbox.URL, "read"}, nostr.Tag{"r", unrelated.URL}, nostr.Tag{"r", home.URL, "write"}))
		base := connect(t, []string{index.URL}, relays.WithDiscovery(2), relays.AllowPrivateAddresses())
		for _, hints := range [][]string{nil, {emptied.URL}, {abandoned.URL}} {
			client, err := base.Discover(t.Context(), moot.Link{Address: moot.AddressOf(definition(0)), PubKey: mootest.Pub("ana"), Relays: hints})
			require.NoError(t, err)
			assert.Equal(t, []string{index.URL, named.URL, home.URL}, client.URLs(), hints)
			client.Close()
		}
		client := mootest.Must(base.Discover(t.Context(), moot.Link{PubKey: mootest.Pub("ana")}))
		defer client.Close()
		assert.Equal(t, []string{index.URL, unrelated.URL, home.URL}, client.URLs())
	})
}
