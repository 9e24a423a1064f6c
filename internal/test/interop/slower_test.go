package interop

import (
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func TestASlowerRelayHasTheNewerMemberList(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		club := mootest.Pub("club")
		list := func(tick int, members ...string) *nostr.Event {
			return mootest.Sign("club", tick, communikey.ProfileList{Slug: "members", Members: members})
		}
		events := []*nostr.Event{list(0, mootest.Pub("ana"), mootest.Pub("ben"))}
		events = append(events, mootest.Sign("club", 0, communikey.Community{
			Relays:   []communikey.Relay{{URL: "wss://relay.example.com"}},
			Sections: []communikey.Section{{Name: "Chat", Kinds: communikey.Kinds(9), Lists: []communikey.Ref{{Address: moot.AddressOf(events[0])}}}},
		}))
		for i := range 30 {
			hello := communikey.Message{Community: club, Content: "Hello"}
			events = append(events, mootest.Sign("ana", 1+i, hello), mootest.Sign("ben", 100+i, hello))
		}
		fast := network.Start(relaytest.Config{}, events...)
		defer fast.Close()
		slow := network.Start(relaytest.Config{Delay: 100 * time.Millisecond}, list(500, mootest.Pub("ana")))
		defer slow.Close()
		client := mootest.Must(relays.New([]string{fast.URL, slow.URL}, relays.WithDialer(network.Dial)))
		defer func() { assert.NoError(t, client.Close()) }()

		assert.Len(t, mootest.Must(communikey.Load(t.Context(), client, club)).Feed(), 30)
		assert.Len(t, mootest.Must(communikey.Load(t.Context(), client, club, moot.Newest(10))).Feed(), 10)
	})
}
