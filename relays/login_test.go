package relays_test

import (
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func TestPrivateKinds(t *testing.T) {
	toBen := nostr.Tag{"p", mootest.Pub("ben")}
	events := []*nostr.Event{mootest.Raw("ana", 2, 1, "", toBen), mootest.Raw("ana", 1, 1059, "", toBen), mootest.Raw("ana", 0, 4, "", toBen)}
	mixed := nostr.Filter{Kinds: []int{1, 4, 1059}, Tags: nostr.TagMap{"p": toBen[1:]}}
	for _, config := range []relaytest.Config{relaytest.StrfryWithLogin(), relaytest.NostreamWithLogin(), relaytest.NostrRsRelayWithLogin()} {
		t.Run(config.Name, func(t *testing.T) {
			t.Parallel()
			mootest.Bubble(t, func(t *testing.T) {
				r := start(t, config, events...)
				as := func(name string) *relays.Client {
					return connect(t, []string{r.URL}, relays.WithSigner(mootest.Key(name)))
				}
				ben := as("ben")
				assert.Equal(t, events[:1], mootest.Must(ben.QuerySync(t.Context(), allNotes)))
				assert.Zero(t, r.Stats().Logins, "a public query needs none")
				assert.Equal(t, events, mootest.Must(ben.QuerySync(t.Context(), mixed)))
				assert.Equal(t, 1, r.Stats().Logins)
				assert.Equal(t, events[:1], mootest.Must(ben.QuerySync(t.Context(), nostr.Filter{Authors: []string{mootest.Pub("ana")}})), "public queries stay logged out")

				f := follow(t, ben, mixed)
				assert.ElementsMatch(t, events, f.take(3))
				live := mootest.Raw("ana", 3, 1059, "", toBen)
				r.Publish(live)
				assert.Equal(t, []*nostr.Event{live}, f.take(1))

				for _, client := range []*relays.Client{connect(t, []string{r.URL}), as("cat")} {
					got, err := client.QuerySync(t.Context(), mixed)
					assert.Equal(t, events[:1], got)
					require.ErrorIs(t, err, relays.ErrLoginRequired)
				}
			})
		})
	}
}

func TestALoginThatGetsNoOK(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, relaytest.Config{Login: relaytest.LoginForEverything, NoLoginOK: true}, notes(1)...)
		assert.Equal(t, notes(1), mootest.Must(connect(t, []string{r.URL}, relays.WithSigner(mootest.Key("ben"))).QuerySync(t.Context(), allNotes)))
	})
}

func TestALoginThatIsRefusedLateOrByNotice(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		for _, refuse := range []func(*relaytest.Peer, *nostr.Event) bool{
			func(p *relaytest.Peer, _ *nostr.Event) bool {
				return p.Send("NOTICE", "Authentication error: wrong URL")
			},
			func(p *relaytest.Peer, ev *nostr.Event) bool {
				time.Sleep(700 * time.Millisecond)
				return p.Send("OK", ev.ID, false, "restricted: wrong URL")
			},
		} {
			r := start(t, relaytest.Config{Login: relaytest.LoginInSilence, OnLogin: refuse})
			_, err := connect(t, []string{r.URL}, relays.WithSigner(mootest.Key("ben"))).QuerySync(t.Context(), nostr.Filter{Kinds: []int{4}})
			assert.ErrorContains(t, err, "wrong URL")
		}
	})
}
