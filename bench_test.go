package moot_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	theirs "github.com/nbd-wtf/go-nostr/nip44"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// signedNotes returns 2,048 notes, of which one in forgedEvery, if positive,
// has a forged signature that only the curve arithmetic can refuse.
func signedNotes(authors, forgedEvery int) []*nostr.Event {
	events := make([]*nostr.Event, 2048)
	for i := range events {
		events[i] = mootest.Raw(fmt.Sprint(i%authors), i, 1, "A note of about the usual length, give or take a few words.",
			nostr.Tag{"e", mootest.ID("root")}, nostr.Tag{"p", ben})
		if forgedEvery > 0 && i%forgedEvery == forgedEvery/2 {
			events[i] = mootest.Forge(events[i])
		}
	}
	return events
}

func BenchmarkVerifyAll(b *testing.B) {
	for _, authors := range []int{200, 2048} {
		for _, forged := range []struct {
			name  string
			every int
		}{{"none", 0}, {"one", 2048}, {"1in256", 256}, {"1in16", 16}, {"all", 1}} {
			b.Run(fmt.Sprintf("authors=%d/forged=%s", authors, forged.name), func(b *testing.B) {
				mootest.Cores(b, 1)
				events := signedNotes(authors, forged.every)
				costs := mootest.Race(b, func() { moot.VerifyAll(events) }, func() { withGoNostr(events) })
				b.ReportMetric(float64(costs[1].Time)/float64(costs[0].Time), "x-speed")
			})
		}
	}
}

func BenchmarkVerifyOne(b *testing.B) {
	mootest.Cores(b, 1)
	events := signedNotes(2048, 0)[:256]
	costs := mootest.Race(b, func() {
		for _, ev := range events {
			_ = moot.Verify(ev)
		}
	}, func() { withGoNostr(events) })
	b.ReportMetric(float64(costs[1].Time)/float64(costs[0].Time), "x-speed")
}

func withGoNostr(events []*nostr.Event) {
	for _, ev := range events {
		if ev.CheckID() {
			_, _ = ev.CheckSignature()
		}
	}
}

// BenchmarkDecrypt opens a short message from each of 256 peers.
func BenchmarkDecrypt(b *testing.B) {
	mootest.Cores(b, 1)
	key, secret, payloads := mootest.Key("ana"), mootest.Secret("ana"), map[string]string{}
	for i := range 256 {
		peer := mootest.Key(fmt.Sprint(i))
		payloads[peer.PubKey()] = mootest.Must(peer.Encrypt(b.Context(), "Shall we meet at noon, by the old mill?", key.PubKey()))
	}
	costs := mootest.Race(b, func() {
		for peer, payload := range payloads {
			mootest.Must(key.Decrypt(b.Context(), payload, peer))
		}
	}, func() {
		for peer, payload := range payloads {
			mootest.Must(theirs.Decrypt(payload, mootest.Must(theirs.GenerateConversationKey(peer, secret))))
		}
	})
	b.ReportMetric(float64(costs[1].Time)/float64(costs[0].Time), "x-speed")
}

func BenchmarkVerifyAllOnTwoCores(b *testing.B) {
	mootest.Cores(b, 2)
	events := signedNotes(200, 0)
	on := func(cores int) func() {
		return func() {
			runtime.GOMAXPROCS(cores)
			moot.VerifyAll(events)
		}
	}
	costs := mootest.Race(b, on(2), on(1))
	b.ReportMetric(float64(costs[1].Time)/float64(costs[0].Time), "x-speed")
}

func BenchmarkScaleCurrent(b *testing.B) {
	mootest.Scale(b, func(n int) func() {
		events := make([]*nostr.Event, n)
		for i := range events {
			events[i] = &nostr.Event{ID: mootest.ID(fmt.Sprint(i)), PubKey: ana, Kind: 30000, Tags: nostr.Tags{{"d", fmt.Sprint(i / 2)}}}
		}
		return func() { moot.Current(events, moot.AssumeVerified()) }
	})
}

// BenchmarkScaleYardstick is what this machine makes of work that is plainly
// linear: copying each event into a map.
func BenchmarkScaleYardstick(b *testing.B) {
	mootest.Scale(b, func(n int) func() {
		events := make([]*nostr.Event, n)
		for i := range events {
			events[i] = &nostr.Event{ID: mootest.ID(fmt.Sprint(i))}
		}
		return func() {
			byID := make(map[string]nostr.Event, n)
			for _, ev := range events {
				byID[ev.ID] = *ev
			}
		}
	})
}
