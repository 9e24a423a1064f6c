package main

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/relays/relaytest"
)

const want = `Members of "Riverside Garden"
  Ana, founder
    Cy, rank 1 "Steward"
      Dee, rank 2 "Gardener"
  Ben, moderator

Banned
  Eli

Feed
  Dee: "Seedlings for sale, best prices." [reported as spam]
  Ana: "Welcome! Work day is Saturday."

Ignored
  member ban by Mallory: not a member
  badge award by Mallory: not a member
  community post by Eli: banned
  badge award by Fay: not a member
  badge award by Ben: deleted
`

func TestTheStory(t *testing.T) {
	relay := relaytest.Start(relaytest.Config{})
	defer relay.Close()
	for _, url := range []string{"", relay.URL} {
		text, err := run(t.Context(), url)
		require.NoError(t, err)
		assert.Equal(t, want, text, url)
	}
	assert.Positive(t, relay.Stats().Requests)
}

func TestAFailureGivesItsCause(t *testing.T) {
	relay := relaytest.Start(relaytest.Config{OnEvent: func(p *relaytest.Peer, ev *nostr.Event) bool {
		return p.Send("OK", ev.ID, false, "blocked: members only\x1b[2J")
	}})
	_, err := run(t.Context(), relay.URL)
	assert.ErrorContains(t, err, `blocked: members only\x1b[2J`)

	relay.Close()
	_, err = run(t.Context(), relay.URL)
	assert.ErrorContains(t, err, "refused")
	_, err = run(t.Context(), "localhost")
	assert.ErrorContains(t, err, "ws or wss")
}
