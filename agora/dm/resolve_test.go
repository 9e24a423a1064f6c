package dm_test

import (
	"context"
	"slices"
	"strconv"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func compose(sender string, after nostr.Timestamp, m moot.Model, protocol dm.Protocol) *dm.Outgoing {
	return mootest.Must(dm.Compose(context.Background(), mootest.Key(sender), m, protocol, moot.At(mootest.Epoch+after)))
}

func envelopesFor(recipient string, out *dm.Outgoing) (events []*nostr.Event) {
	for _, e := range out.Envelopes {
		if e.Recipient == recipient || recipient == "" {
			events = append(events, e.Event)
		}
	}
	return events
}

func send(sender string, after nostr.Timestamp, m moot.Model) []*nostr.Event {
	return envelopesFor("", compose(sender, after, m, dm.ProtocolBoth))
}

func inbox(reader string, events ...*nostr.Event) *dm.Inbox {
	return mootest.Must(dm.Resolve(context.Background(), mootest.Key(reader), mootest.Pub(reader), mootest.Noisy(1, events)))
}

func texts(in *dm.Inbox) (rooms [][]string) {
	for _, c := range in.Conversations {
		var room []string
		for _, e := range c.Entries {
			room = append(room, e.Content)
		}
		rooms = append(rooms, room)
	}
	return rooms
}

func TestConversations(t *testing.T) {
	file, _ := dm.EncryptFile([]byte("map"), "image/png")
	file.Recipients, file.URL = []string{ben, ana}, "https://example.com/map"
	events := slices.Concat(
		send("ana", 1, dm.Message{Recipients: []string{ben, cal}, Subject: "Friday", Content: "All in?"}),
		send("ben", 2, dm.Message{Recipients: []string{cal, ana}, Subject: "Saturday", Content: "Not Friday"}),
		send("cal", 3, file),
		send("ana", 4, dm.Message{Recipients: []string{ben}, Content: "Just us"}),
		send("ana", 5, dm.Message{Recipients: []string{ana}, Content: "Note"}))
	assert.Equal(t, [][]string{{"Note"}, {"Just us"}, {"All in?", "Not Friday", ""}}, texts(inbox("ana", events...)))
	assert.Empty(t, inbox("eve", events...).Conversations)

	group := inbox("cal", events...).Conversations[0]
	assert.Equal(t, "Saturday", group.Subject)
	assert.Equal(t, file.Key, group.Entries[2].File.Key)

	first := group.Entries[0]
	events = slices.Concat(events, send("cal", 6, group.Reply(first, "Yes")), send("cal", 7, group.React(first, "👍")),
		send("eve", 8, dm.Reaction{Recipients: []string{ben}, EventID: first.ID, Content: "👎"}))
	group = inbox("ben", events...).Conversations[0]
	assert.Equal(t, first.ID, group.Entries[3].ReplyTo)
	require.Len(t, group.Entries[0].Reactions, 1)
	assert.Equal(t, cal, group.Entries[0].Reactions[0].Author)
}

func TestAMessageSentBothWaysShowsOnce(t *testing.T) {
	ok := dm.Message{Recipients: []string{ben}, Content: "OK"}
	onlyLegacy := func(after nostr.Timestamp) []*nostr.Event { return send("ana", after, ok)[2:] }
	events := slices.Concat(send("ana", 0, ok), send("ana", 10, ok), onlyLegacy(-5), onlyLegacy(500))
	for _, reader := range []string{"ana", "ben"} {
		var legacy []bool
		for _, e := range inbox(reader, events...).Conversations[0].Entries {
			legacy = append(legacy, e.Legacy)
		}
		assert.Equal(t, []bool{true, false, false, true}, legacy)
	}

	in := mootest.Must(dm.Resolve(t.Context(), struct{ nostr.Cipher }{mootest.Key("ben")}, ben, onlyLegacy(0)))
	assert.ErrorIs(t, in.Ignored()[0].Err, dm.ErrNoLegacyCipher)
}

func TestWhatHidesAMessage(t *testing.T) {
	sent := send("ana", 0, dm.Message{Recipients: []string{ben}, Content: "Oops"})
	c := inbox("ana", sent...).Conversations[0]
	retraction := c.Retract(c.Entries[0])
	assert.Empty(t, inbox("ben", slices.Concat(sent, send("ana", 1, retraction))...).Conversations, "its NIP-04 copy goes too")

	_, err := dm.Compose(t.Context(), mootest.Key("eve"), retraction, "")
	mootest.RequireProblem(t, err, "pubkey")
	byEve := moot.Deletion{Meta: retraction.Meta, IDs: retraction.IDs}
	assert.Len(t, inbox("ben", slices.Concat(sent, send("eve", 1, byEve))...).Conversations, 1)

	wrap := envelopesFor(ben, compose("ana", 0, dm.Message{Recipients: []string{ben}}, ""))[0]
	discard := moot.Deletion{IDs: []string{wrap.ID}}
	assert.Empty(t, inbox("ben", wrap, mootest.Sign("ben", 1, discard)).Conversations)
	assert.Len(t, inbox("ben", wrap, mootest.Sign("eve", 1, discard)).Conversations, 1)

	brief := dm.Message{Meta: moot.Meta{Extra: nostr.Tags{{"expiration", "1767225700"}}}, Recipients: []string{ben}}
	assert.Empty(t, inbox("ben", send("ana", 0, brief)...).Conversations)

	forwarded := wrapped(sealed("ana", mootest.Unsigned(ana, 0, dm.Message{Recipients: []string{cal}}).String()))
	in := mootest.Must(dm.Resolve(t.Context(), mootest.Key("ben"), ben, []*nostr.Event{forwarded}))
	assert.Equal(t, dm.ReasonNotInRoom, mootest.ReasonFor(forwarded, in.Ignored()))
}

func TestADiscardedMessageStaysGone(t *testing.T) {
	hi := dm.Message{Recipients: []string{ben}, Content: "Hi"}
	sent := envelopesFor(ben, compose("ana", 0, hi, dm.ProtocolBoth))
	wrap, twin, again := sent[0], sent[1], envelopesFor(ben, compose("ana", 0, hi, ""))[0]
	discard := func(seen ...*nostr.Event) *nostr.Event {
		c := inbox("ben", seen...).Conversations[0]
		return mootest.Sign("ben", 1, c.Discard(c.Entries[0]))
	}
	all := discard(wrap, twin, again)
	assert.ElementsMatch(t, nostr.Tags{{"e", wrap.ID}, {"e", again.ID}, {"e", twin.ID}, {"k", "4"}, {"k", "1059"}}, all.Tags)
	for _, ev := range []*nostr.Event{wrap, twin, again} {
		assert.Equal(t, moot.ReasonDeleted, mootest.ReasonFor(ev, mootest.Must(dm.Resolve(t.Context(), mootest.Key("ben"), ben, []*nostr.Event{ev, all})).Ignored()))
		src := moot.NewMemorySource(wrap, twin, again, discard(ev))
		assert.Empty(t, mootest.Must(dm.Load(t.Context(), src, mootest.Key("ben"), ben, 0)).Conversations, "the other copies came later")
	}
	assert.Equal(t, [][]string{{"Hi"}}, texts(inbox("ana", twin, all)), "the sender keeps it")
}

func TestRetractNamesTheLegacyCopy(t *testing.T) {
	sent := send("ana", 0, dm.Message{Recipients: []string{ben}, Content: "Oops"})
	c, twin := inbox("ana", sent...).Conversations[0], sent[2]
	assert.Empty(t, inbox("ben", append(send("ana", 1, c.Retract(c.Entries[0])), twin)...).Conversations)
	assert.Equal(t, [][]string{{"Oops"}}, texts(inbox("ben", append(sent, mootest.Sign("ana", 1, moot.Delete(twin)))...)), "deleting the copy is no retraction")
}

func TestASealCanExpireAlone(t *testing.T) {
	rumor := mootest.Unsigned(ana, 0, dm.Message{Recipients: []string{ben}})
	wrap := wrapped(sealed("ana", rumor.String(), nostr.Tag{"expiration", "1767225700"}))
	for after, want := range map[nostr.Timestamp]moot.Reason{99: "", 100: moot.ReasonExpired} {
		in := mootest.Must(dm.Resolve(t.Context(), mootest.Key("ben"), ben, []*nostr.Event{wrap}, moot.At(mootest.Epoch+after)))
		assert.Equal(t, want, mootest.ReasonFor(wrap, in.Ignored()))
		assert.Equal(t, want == "", len(in.Conversations) == 1)
	}
}

func TestTheInboxReachesTwoDaysBack(t *testing.T) {
	assert.Equal(t, mootest.Epoch-2*86400, *dm.InboxFilters(ben, mootest.Epoch)[0].Since)
	assert.Equal(t, []int{dm.KindWrap, dm.KindEphemeralWrap}, dm.InboxFilters(ben, 0)[0].Kinds)
	assert.Empty(t, dm.InboxFilters("", 0))

	var events []*nostr.Event
	for i := range nostr.Timestamp(15) {
		events = append(events, envelopesFor(ben, compose("ana", i, dm.Message{Recipients: []string{ben}}, ""))...)
	}
	in, err := dm.Load(t.Context(), mootest.Capped(10, events...), mootest.Key("ben"), ben, mootest.Epoch)
	require.NoError(t, err)
	assert.Len(t, in.Conversations[0].Entries, 15)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = dm.Resolve(ctx, mootest.Key("ben"), ben, events)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestRoutes(t *testing.T) {
	list := func(who string, after int, relays ...string) *nostr.Event {
		return mootest.Sign(who, after, dm.InboxRelays{Relays: relays})
	}
	src := moot.NewMemorySource(list("ana", 0, "wss://old.example.com"), list("ana", 1, "wss://new.example.com"),
		mootest.Forge(list("ana", 2, "wss://eve.example.com")), list("ben", 0, "wss://old.example.com"), list("ben", 1))
	routes := mootest.Must(dm.LoadRoutes(t.Context(), src, []string{ana, ben, eve}))
	assert.Equal(t, []string{"wss://new.example.com"}, mootest.Must(routes.To(ana)))
	for _, user := range []string{ben, eve} {
		_, err := routes.To(user)
		assert.ErrorIs(t, err, dm.ErrNoInbox)
	}
}

// plain stands in for the cipher, whose cost per message is constant.
type plain struct{ moot.Key }

func (plain) DecryptNIP04(_ context.Context, payload, _ string) (string, error) { return payload, nil }

func BenchmarkScaleResolve(b *testing.B) {
	payload := mootest.Must(mootest.Key("ana").EncryptNIP04(b.Context(), "x", ben))
	mootest.Scale(b, func(n int) func() {
		events := make([]*nostr.Event, n)
		for i := range events {
			events[i] = mootest.Unsigned(mootest.ID(strconv.Itoa(i/10)), i, dm.LegacyMessage{Recipient: ben, Payload: payload})
		}
		return func() { mootest.Must(dm.Resolve(b.Context(), plain{}, ben, events, moot.AssumeVerified())) }
	})
}
