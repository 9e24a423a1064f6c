package agora_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestChat(t *testing.T) {
	say := func(who string, at int, geohash, content string) *nostr.Event {
		return mootest.Raw(who, at, agora.KindMessage, content, nostr.Tag{"g", geohash}, nostr.Tag{"n", who}, nostr.Tag{"nonce", "7", "1"})
	}
	stale, future := say("eve", -hour-1, "kzf0t", "stale"), say("eve", 301, "kzf0t", "future")
	bridged := mootest.Raw("eve", 0, agora.KindMessage, "no place")
	events := []*nostr.Event{
		stale, future, bridged, say("ben", -hour, "kzf0t", "first"), say("cy", -301, "KZF0T", "second"), say("dee", 2, "kzf0t", "third"),
		mootest.Sign("ben", -300, agora.Heartbeat{Geohash: "kzf0t", Teleported: true}),
		say("fay", 0, "kzf0tv", "next door"), mootest.Sign("gus", -900, agora.Heartbeat{Geohash: "u4pruydqqvjxyz"}),
	}
	now := moot.At(mootest.Epoch)
	for _, events := range [][]*nostr.Event{events, mootest.Noisy(5, events)} {
		chat := mootest.Must(agora.ResolveChat("Kzf0t", events, now))
		var said []string
		for _, m := range chat.Messages {
			said = append(said, m.Content)
		}
		assert.Equal(t, []string{"first", "second", "third"}, said)
		assert.Equal(t, []agora.Presence{{pub("dee"), "dee", false, after(2)}, {pub("ben"), "ben", true, after(-300)}}, chat.Present)

		rooms := mootest.Must(agora.ResolveActivity(events, now)).Rooms
		require.Len(t, rooms, 3)
		assert.Equal(t, chat.Room, rooms[0])
		assert.Equal(t, after(-900), rooms[2].LastActive)
		assert.InDelta(t, 57.649, rooms[2].Lat, 0.001)
		assert.InDelta(t, 10.407, rooms[2].Lon, 0.001)
	}
	ignored := mootest.Must(agora.ResolveActivity(events, now)).Ignored()
	for ev, reason := range map[*nostr.Event]moot.Reason{stale: moot.ReasonStale, future: moot.ReasonFuture, bridged: moot.ReasonUnreadable} {
		assert.Equal(t, reason, mootest.ReasonFor(ev, ignored))
	}
	_, err := agora.ResolveChat("", events)
	mootest.RequireProblem(t, err, "geohash")
}
