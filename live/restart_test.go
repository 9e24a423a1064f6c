package live_test

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func TestARestart(t *testing.T) {
	for _, config := range []relaytest.Config{relaytest.Strfry(), relaytest.Khatru(), relaytest.NostrRelayJS()} {
		t.Run(config.Name, func(t *testing.T) {
			mootest.Bubble(t, func(t *testing.T) {
				g, db := newGarden(100, 2000), openStore(t)
				old := mootest.Sign("newcomer", 0, hierarchy.Post{Community: g.Address(), Content: "Before I joined"})
				r := start(t, config, append(g.events, old)...)
				view := watch(t, connect(t, r.URL), g.load, live.WithStore(db))
				until(t, view, posts(2000))
				require.NoError(t, view.Close())

				silent := start(t, relaytest.Config{OnRequest: func(*relaytest.Peer, string) bool { return true }})
				state, err := watch(t, connect(t, silent.URL), g.load, live.WithStore(db)).Current()
				require.ErrorIs(t, err, moot.ErrIncomplete)
				assert.Len(t, state.Feed(), 2000, "from disk")

				r.Add(g.sign("founder", moot.Delete(g.events[2])), g.award("newcomer"), g.post(member(1)))
				want := 2000 - 20 + 2
				if config.NIP77 {
					r.Add(mootest.Sign(member(1), 0, hierarchy.Post{Community: g.Address(), Content: "Backdated"}))
					want++
				}
				before := r.Stats()
				state = mootest.Must(watch(t, connect(t, r.URL), g.load, live.WithStore(db)).Wait(t.Context()))
				assert.Len(t, state.Feed(), want)
				assert.Less(t, r.Stats().EventsSent-before.EventsSent, len(g.events)/5)
				assert.Equal(t, config.NIP77, r.Stats().Comparisons > before.Comparisons)
			})
		})
	}
}

func TestAnEmptyRelayCostsTheStoreNothing(t *testing.T) {
	g, db := newGarden(3, 30), openStore(t)
	require.NoError(t, db.Save(t.Context(), g.events...))
	view := watch(t, connect(t, start(t, relaytest.Strfry()).URL), g.load, live.WithStore(db))
	_, _ = view.Wait(t.Context())
	require.NoError(t, view.Close())
	assert.Len(t, mootest.Must(db.QuerySync(t.Context(), nostr.Filter{})), len(g.events))
}

// failing is a store whose disk can fill.
type failing struct {
	live.Store
	full atomic.Bool
}

var errFull = errors.New("disk is full")

func (f *failing) Save(ctx context.Context, events ...*nostr.Event) error {
	if f.full.Load() {
		return errFull
	}
	return f.Store.Save(ctx, events...)
}

func TestAStoreThatFailsIsReportedAndTriedAgain(t *testing.T) {
	g, db := newGarden(2, 3), &failing{Store: openStore(t)}
	db.full.Store(true)
	view := watch(t, connect(t, start(t, relaytest.Config{}, g.events...).URL), g.load, live.WithStore(db))
	for _, err := range view.Updates(t.Context()) {
		if errors.Is(err, errFull) {
			break
		}
	}
	db.full.Store(false)
	until(t, view, posts(3))
	require.NoError(t, view.Close())
	assert.Len(t, mootest.Must(hierarchy.Load(t.Context(), db, g.Address())).Feed(), 3)
}

type countingCipher struct {
	nostr.Cipher
	calls atomic.Int64
}

func (c *countingCipher) Decrypt(ctx context.Context, payload, peer string) (string, error) {
	c.calls.Add(1)
	return c.Cipher.Decrypt(ctx, payload, peer)
}

func TestABotAnswersEachMessageOnce(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		bot, db, r := mootest.Key("bot"), openStore(t), start(t, relaytest.Config{})
		send := func(i int) {
			message := dm.Message{Recipients: []string{bot.PubKey()}, Content: fmt.Sprint("secret ", i)}
			for _, envelope := range mootest.Must(dm.Compose(t.Context(), mootest.Key("ana"), message, dm.ProtocolNIP17)).Envelopes {
				r.Publish(envelope.Event)
			}
		}
		var got []string
		run := func(until int) (decryptions int64) {
			cipher := &countingCipher{Cipher: bot}
			view := watch(t, connect(t, r.URL), func(ctx context.Context, src moot.Source) (*dm.Inbox, error) {
				return dm.Load(ctx, src, cipher, bot.PubKey(), 0)
			}, live.WithStore(db))
			entries := func(in *dm.Inbox) (all []dm.Entry) {
				for _, c := range in.Conversations {
					all = append(all, c.Entries...)
				}
				return all
			}
			send(len(got))
			for entry, err := range live.Each(t.Context(), view, "bot", entries, func(e dm.Entry) string { return e.ID }) {
				require.NoError(t, err)
				if got = append(got, entry.Content); len(got) == until {
					break
				}
				send(len(got))
			}
			require.NoError(t, view.Close())
			return cipher.calls.Load()
		}
		assert.EqualValues(t, 2*3, run(3), "a wrap and a seal for each")
		run(5)
		assert.Equal(t, []string{"secret 0", "secret 1", "secret 2", "secret 3", "secret 4"}, got)
		for _, ev := range mootest.Must(db.QuerySync(t.Context(), nostr.Filter{})) {
			assert.Equal(t, dm.KindWrap, ev.Kind)
		}
	})
}
