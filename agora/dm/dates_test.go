package dm_test

import (
	"context"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

const day = 86400

func toBen(text string) dm.Message {
	return dm.Message{Recipients: []string{ben}, Subject: text, Content: text}
}

func inboxAt(after nostr.Timestamp, events ...*nostr.Event) *dm.Inbox {
	return mootest.Must(dm.Resolve(context.Background(), mootest.Key("ben"), ben, events, moot.At(mootest.Epoch+after)))
}

func TestFarDatesWaitButRetractionsDoNot(t *testing.T) {
	news := send("ana", 0, toBen("news"))
	c := inbox("ana", news...).Conversations[0]
	mootest.Property(t, func(t *rapid.T) {
		at := nostr.Timestamp(rapid.IntRange(301, 4000*day).Draw(t, "at"))
		m := rapid.SampledFrom([]moot.Model{toBen("spam"), c.React(c.Entries[0], "+"), c.Retract(c.Entries[0])}).Draw(t, "model")
		far := envelopesFor(ben, compose("ana", at, m, dm.ProtocolBoth))
		in := inboxAt(0, slices.Concat(news, far)...)
		if _, retracts := m.(moot.Deletion); retracts {
			assert.Empty(t, in.Conversations)
			return
		}
		assert.Equal(t, inboxAt(0, news...).Conversations, in.Conversations)
		assert.Equal(t, moot.ReasonFuture, mootest.ReasonFor(far[0], in.Ignored()))
		assert.NotEqual(t, in.Conversations, inboxAt(at-300, slices.Concat(news, far)...).Conversations)
	})
}

// rewrapped stands for Compose's random backdating, so that a seed gives one result.
func rewrapped(t *rapid.T, out *dm.Outgoing) []*nostr.Event {
	events := envelopesFor(ben, out)
	events[0] = wrapped(sealed("ana", out.Rumor.String()))
	events[0].CreatedAt = out.Rumor.CreatedAt - nostr.Timestamp(rapid.SampledFrom([]int{0, day, 2 * day}).Draw(t, "backdated"))
	events[0] = mootest.Resign("throwaway", events[0])
	return events
}

func TestAWindowShowsExactlyItsPartOfAFullLoad(t *testing.T) {
	dates := rapid.SampledFrom([]nostr.Timestamp{-9 * day, -day, -30, 0, 30, day})
	mootest.Property(t, func(rt *rapid.T) {
		at := dates.Draw(rt, "sent")
		events := rewrapped(rt, compose("ana", at, toBen("oops"), rapid.SampledFrom([]dm.Protocol{dm.ProtocolNIP17, dm.ProtocolBoth}).Draw(rt, "protocol")))
		c := inboxAt(day, events...).Conversations[0]
		switch rapid.IntRange(0, 3).Draw(rt, "then") {
		case 0:
			retraction := c.Retract(c.Entries[0])
			retraction.Extra = nostr.Tags{{"p", ben}} // c is Ben's view
			events = append(events, rewrapped(rt, compose("ana", dates.Draw(rt, "retracted"), retraction, ""))...)
		case 1: // by another app, whose clock is slow
			retraction := moot.Deletion{Meta: moot.Meta{Extra: nostr.Tags{{"p", ben}}}, IDs: []string{c.Entries[0].ID}}
			events = append(events, rewrapped(rt, compose("ana", at-300, retraction, ""))...)
		case 2:
			events = append(events, mootest.Sign("ben", int(dates.Draw(rt, "discarded")), c.Discard(c.Entries[0])))
		}
		since := dates.Draw(rt, "since")
		in, err := dm.Load(t.Context(), moot.NewMemorySource(events...), mootest.Key("ben"), ben, mootest.Epoch+since, moot.At(mootest.Epoch+day))
		require.NoError(rt, err)
		if at < since {
			assert.Empty(rt, in.Conversations)
		} else {
			assert.Equal(rt, texts(inboxAt(day, events...)), texts(in))
		}
	})
}

func TestAfterSendsTheSameTextAgain(t *testing.T) {
	first := compose("ana", 0, toBen("ok"), "")
	second := mootest.Must(dm.Compose(t.Context(), mootest.Key("ana"), toBen("ok"), "", moot.At(mootest.Epoch), moot.After(first.Rumor)))
	assert.Equal(t, [][]string{{"ok", "ok"}}, texts(inbox("ben", append(envelopesFor(ben, first), envelopesFor(ben, second)...)...)))
}

func TestAReactionIsToItsLastEvent(t *testing.T) {
	root, target := mootest.ID("root"), mootest.ID("target")
	ev := &nostr.Event{PubKey: ana, Kind: dm.KindReaction, Tags: nostr.Tags{{"p", ben}, {"e", root}, {"e", target, "wss://relay.example.com"}}}
	r := mootest.Must(dm.ParseReaction(ev))
	assert.Equal(t, target, r.EventID)
	assert.Equal(t, ev.Tags, mootest.Must(r.Build(ana, 0)).Tags)
	r.EventID = mootest.ID("other")
	assert.Equal(t, r.EventID, mootest.Must(dm.ParseReaction(mootest.Must(r.Build(ana, 0)))).EventID)

	ev.Tags[2][1] = "junk"
	_, err := dm.ParseReaction(ev)
	mootest.RequireProblem(t, err, "e")
}
