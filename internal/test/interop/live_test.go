package interop

import (
	"context"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays/relaytest"
	"github.com/nostrmoot/moot/store"
)

func openStore(t *testing.T) *store.Store {
	db := mootest.Must(store.Open(filepath.Join(t.TempDir(), "events.db")))
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return db
}

// staysCurrent tells a story in random order, with breaks and restarts. After each
// part, the view must come to the answer of a fresh load.
func staysCurrent[T any](t *testing.T, s *story, seed uint64, load func(context.Context, moot.Source) T) {
	random := rand.New(rand.NewPCG(seed, uint64(len(s.events))))
	presets := slices.DeleteFunc(relaytest.Presets(), func(c relaytest.Config) bool { return c.DropDeletions })
	config := presets[random.IntN(len(presets))]
	config.RateLimit.Period /= 1000
	relay := startRelay(t, config, nil)
	client, db := connect(t, relay.URL), openStore(t)
	outcome := func(ctx context.Context, src moot.Source) string {
		value, err := attempt(func() T { return load(ctx, src) })
		if err != nil {
			return err.Error()
		}
		return text(value)
	}
	answer := func(ctx context.Context, src moot.Source) (string, error) { return outcome(ctx, src), ctx.Err() }
	view := mootest.Must(live.Watch(t.Context(), client, answer, live.WithStore(db)))
	defer func() { require.NoError(t, view.Close()) }()
	catchesUp := func(after string) {
		want := outcome(t.Context(), moot.NewMemorySource(relay.Events()...))
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute) // fail rather than hang
		defer cancel()
		for got, err := range view.Updates(ctx) {
			if err == nil && got == want {
				return
			}
		}
		got, err := view.Current()
		require.NoError(t, err, "on %s after %s", config.Name, after)
		requireSame(t, want, got, "on %s after %s", config.Name, after)
	}
	restart := func(meanwhile []*nostr.Event) {
		require.NoError(t, view.Close())
		relay.Add(meanwhile...)
		view = mootest.Must(live.Watch(t.Context(), client, answer, live.WithStore(db)))
	}

	// Without NIP-77 a restart looks only for recent content, so the newest events are kept for the last.
	events := slices.SortedFunc(slices.Values(s.events), wire.OldestFirst)
	events, newest := events[:len(events)*9/10], events[len(events)*9/10:]
	random.Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
	for part := range slices.Chunk(events, len(events)/4+1) {
		switch random.IntN(3) {
		case 0:
			relay.Add(part...)
			relay.HangUp()
			catchesUp("a break")
		case 1:
			restart(nil)
			catchesUp("a restart")
			fallthrough
		default:
			relay.Publish(part...)
			catchesUp("live events")
		}
	}
	restart(newest)
	catchesUp("events during a restart")
	if seed == 0 {
		requireSame(t, mootest.Must(view.Current()), outcome(t.Context(), moot.NewMemorySource(view.Events()...)), "from the view's events")
	}
}

// The outside relay applies a deletion, but neither stores nor forwards it.
func TestALiveViewThroughTheOutsideRelay(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	client, founder := connect(t, outsideRelay(t)), moot.GenerateKey()
	founding := mootest.Must(hierarchy.Found(ctx, founder, hierarchy.Community{Slug: "live", Name: "Live"}, []hierarchy.Badge{{Name: "Member"}}))
	view := mootest.Must(live.Watch(ctx, client, func(ctx context.Context, src moot.Source) (*hierarchy.State, error) {
		return hierarchy.Load(ctx, src, founding.Community.Address())
	}, live.WithStore(openStore(t)), live.WithInterval(time.Second)))
	defer func() { require.NoError(t, view.Close()) }()
	publish := func(members int, events ...*nostr.Event) {
		for _, ev := range events {
			mootest.Must(client.Publish(ctx, ev))
		}
		for state, err := range view.Updates(ctx) {
			if err == nil && len(state.Members()) == members {
				return
			}
		}
		require.Fail(t, "the view did not come to the answer", "%d members", members)
	}
	award := mootest.Must(moot.Sign(ctx, founder, founding.Community.Award(1, pub("ana"))))
	publish(1, founding.Events...)
	publish(2, award)
	publish(1, mootest.Must(moot.Sign(ctx, founder, moot.Delete(award))))
}
