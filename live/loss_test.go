package live_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

// compared returns a view's answer once it has compared its events with the relay's.
func compared[T any](r *relaytest.Relay, view *live.View[T]) (T, error) {
	r.HangUp()
	time.Sleep(2 * time.Minute)
	return view.Current()
}

func TestARelayThatKeepsDeletionsMayPrune(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(2, 20)
		r := start(t, relaytest.Strfry(), append(g.events, g.sign("stranger", moot.Deletion{IDs: []string{mootest.ID("note")}}))...)
		view := watch(t, connect(t, r.URL), g.load)
		until(t, view, posts(20))
		r.Remove(g.events[4:]...)
		assert.Len(t, mootest.Must(compared(r, view)).Feed(), 20)
	})
}

func TestADroppedEventCountsAgainWhenItReturns(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g, db := newGarden(2, 20), openStore(t)
		r := start(t, relaytest.NostrRelayJS(), g.events...)
		view := watch(t, connect(t, r.URL), g.load, live.WithStore(db))
		until(t, view, posts(20))
		r.Remove(g.events[9])
		assert.Len(t, mootest.Must(compared(r, view)).Feed(), 19)
		assert.Len(t, mootest.Must(db.QuerySync(t.Context(), nostr.Filter{})), len(g.events))
		r.Add(g.events[9])
		assert.Len(t, mootest.Must(compared(r, view)).Feed(), 20)
	})
}

func TestACrowdedSecondDoesNotHideThatAnEventWasDropped(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g, config := newGarden(2, 20), relaytest.NostrRelayJS()
		config.MaxEvents = 30
		r := start(t, config, g.events...)
		for i := range 40 {
			r.Add(mootest.Sign(fmt.Sprint("stranger ", i), 0, hierarchy.Post{Community: g.Address(), Content: "Spam"}))
		}
		view := watch(t, connect(t, r.URL), g.load)
		until(t, view, posts(20))
		r.Remove(g.events[9])
		assert.Len(t, mootest.Must(compared(r, view)).Feed(), 19)
	})
}

func TestNoLossLiftsABan(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		f := mootest.Must(hierarchy.Found(t.Context(), mootest.Key("founder"), hierarchy.Community{Slug: "garden", Name: "Garden"},
			[]hierarchy.Badge{{Name: "Steward"}, {Name: "Warden"}, {Name: "Gardener"}}, moot.At(mootest.Epoch)))
		g := &garden{Community: f.Community}
		chain := []*nostr.Event{
			g.award("steward"), g.sign("steward", g.Award(2, mootest.Pub("warden"))),
			g.sign("warden", hierarchy.MemberBan{Community: g.Address(), Offender: mootest.Pub("spammer")}),
		}
		r := start(t, relaytest.NostrRelayJS(), slices.Concat(f.Events, chain)...)
		r.Add(g.sign("founder", g.Award(3, mootest.Pub("spammer"))), g.post("founder"), g.post("founder"), g.post("founder"))
		view := watch(t, connect(t, r.URL), g.load)
		until(t, view, func(s *hierarchy.State) bool { return len(s.Banned()) == 1 })
		for _, ev := range chain {
			r.Remove(ev)
			assert.Len(t, mootest.Must(compared(r, view)).Banned(), 1)
		}
	})
}

func TestAGreatLossIsAGapAndNoDeletion(t *testing.T) {
	for want, from := range map[string]int{"lost the definition": 0, "lost most": 4} {
		mootest.Bubble(t, func(t *testing.T) {
			g := newGarden(2, 20)
			r := start(t, relaytest.Strfry(), g.events...)
			view := watch(t, connect(t, r.URL), g.load)
			until(t, view, posts(20))
			r.Remove(g.events[from:]...)
			state, err := compared(r, view)
			require.ErrorIs(t, err, moot.ErrIncomplete)
			require.ErrorContains(t, err, want)
			assert.Len(t, state.Feed(), 20)

			r.Add(g.events[:len(g.events)-3]...)
			assert.Len(t, mootest.Must(compared(r, view)).Feed(), 20, "though three are not back")
		})
	}
}

func TestNoFloodKeepsOutABan(t *testing.T) {
	for name, flood := range map[string]func(g *garden, i int) *nostr.Event{
		"posts": func(g *garden, _ int) *nostr.Event { return g.post(member(0)) },
		"reports": func(g *garden, i int) *nostr.Event {
			return g.sign(member(0), hierarchy.MemberBan{Community: g.Address(), Offender: mootest.Pub(member(9 + i))})
		},
		"deletions": func(g *garden, i int) *nostr.Event {
			return g.sign(member(0), moot.Deletion{IDs: []string{mootest.ID(fmt.Sprint(i))}})
		},
	} {
		t.Run(name, func(t *testing.T) {
			mootest.Bubble(t, func(t *testing.T) {
				g := newGarden(2, 2)
				r := start(t, relaytest.Strfry(), g.events...)
				view := watch(t, connect(t, r.URL), g.load, live.WithLimits(20, 1<<20))
				until(t, view, posts(2))
				for i := range 100 {
					r.Publish(flood(g, i))
				}
				r.Publish(g.ban(member(0)))
				time.Sleep(time.Minute)
				state, err := view.Current()
				assert.Equal(t, name != "posts", errors.Is(err, moot.ErrTooLarge), "a banned author's posts need no room")
				assert.Contains(t, state.Banned(), mootest.Pub(member(0)))
			})
		})
	}
}

func TestFiveHundredCommunitiesShareFewConnections(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, relaytest.Strfry())
		client := connect(t, r.URL)
		views := map[*garden]*live.View[*hierarchy.State]{}
		for i := range 500 {
			f := mootest.Must(hierarchy.Found(t.Context(), mootest.Key(member(i)), hierarchy.Community{Slug: fmt.Sprint(i), Name: "Garden"},
				[]hierarchy.Badge{{Name: "Gardener"}}, moot.At(mootest.Epoch)))
			g := &garden{Community: f.Community, clock: i}
			r.Add(f.Events...)
			views[g] = watch(t, client, g.load)
		}
		time.Sleep(10 * time.Second)
		for g := range views {
			founder, newcomer := member(g.clock), member(g.clock+500)
			r.Publish(g.post(newcomer), g.sign(founder, g.Award(1, mootest.Pub(newcomer))))
		}
		time.Sleep(10 * time.Second)
		for _, view := range views {
			require.Len(t, mootest.Must(view.Current()).Feed(), 1)
		}
		assert.LessOrEqual(t, r.Stats().Connections, 8)
		t.Logf("%+v", r.Stats())
	})
}

func TestARelayThatDropsEveryConnectionIsNotHammered(t *testing.T) {
	for range 20 { // the pauses are random
		mootest.Bubble(t, func(t *testing.T) {
			r := start(t, relaytest.Config{OnRequest: func(p *relaytest.Peer, _ string) bool {
				p.HangUp()
				return true
			}})
			watch(t, connect(t, r.URL), newGarden(0, 0).load)
			time.Sleep(2 * time.Second)
			assert.LessOrEqual(t, r.Stats().Connections, 7)
		})
	}
}

func TestASilentRelayDoesNotDelayPublish(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(1, 0)
		good, slow := start(t, relaytest.Config{}, g.events...), start(t, relaytest.Config{Delay: 10 * time.Second})
		view := watch(t, connect(t, good.URL, slow.URL), g.load)
		ctx, cancel := context.WithTimeout(t.Context(), 4*time.Second)
		mootest.Must(view.Publish(ctx, g.post(member(0))))
		require.NoError(t, ctx.Err())
		cancel()
		time.Sleep(time.Minute)
		assert.Len(t, slow.Events(), 1, "it is sent all the same")
	})
}

func TestABanEndsAFloodAndAPardonBringsItBack(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(2, 2)
		r := start(t, relaytest.Strfry(), g.events...)
		view := watch(t, connect(t, r.URL), g.load, live.WithLimits(100, 1<<20), live.WithStore(openStore(t)))
		until(t, view, posts(2))
		for range 2500 {
			r.Publish(g.post(member(0)))
		}
		r.Publish(g.post(member(1)))
		time.Sleep(time.Minute)
		state, _ := view.Current()
		assert.Equal(t, mootest.Pub(member(1)), state.Feed()[0].Event.PubKey, "others can still post")

		ban := g.ban(member(0))
		r.Publish(ban)
		time.Sleep(30 * time.Minute)
		assert.Len(t, mootest.Must(view.Current()).Feed(), 2)

		r.Publish(g.sign("founder", moot.Delete(ban)))
		time.Sleep(time.Minute)
		state, err := view.Current()
		assert.True(t, err != nil || len(state.Feed()) == 2503, "%d posts, and a nil error", len(state.Feed()))
	})
}

func TestARestartDoesNotBringBackWhatWasDropped(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g, db := newGarden(2, 20), openStore(t)
		r := start(t, relaytest.NostrRelayJS(), g.events...)
		view := watch(t, connect(t, r.URL), g.load, live.WithStore(db))
		until(t, view, posts(20))
		r.Publish(g.sign("founder", moot.Delete(g.events[2])))
		assert.Len(t, mootest.Must(compared(r, view)).Members(), 2)
		require.NoError(t, view.Close())
		r.Close()
		state, _ := watch(t, connect(t, r.URL), g.load, live.WithStore(db)).Current()
		assert.Len(t, state.Members(), 2)
	})
}

func TestAnImportIsNoticedSoonAfterALoss(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(2, 20)
		r := start(t, relaytest.Strfry(), g.events...)
		view := watch(t, connect(t, r.URL), g.load)
		until(t, view, posts(20))
		r.Remove(g.events...)
		_, err := compared(r, view)
		require.ErrorIs(t, err, moot.ErrIncomplete)
		r.Add(g.events...)
		time.Sleep(5 * time.Minute)
		assert.Len(t, mootest.Must(view.Current()).Feed(), 20)
	})
}

// A signer that takes its time.
type slowSigner struct{ moot.Key }

func (s slowSigner) SignEvent(ctx context.Context, ev *nostr.Event) error {
	time.Sleep(12 * time.Minute)
	return s.Key.SignEvent(ctx, ev)
}

func TestALoginMayTakeLongerThanAConnectionIdles(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(1, 1)
		r := start(t, relaytest.Config{Login: relaytest.LoginForEverything}, g.events...)
		client := mootest.Must(relays.New([]string{r.URL}, relays.WithDialer(network.Dial), relays.WithSigner(slowSigner{mootest.Key("ana")})))
		defer func() { require.NoError(t, client.Close()) }()
		assert.Len(t, mootest.Must(g.load(t.Context(), client)).Feed(), 1)
	})
}

// strfry passes an event on a moment after it has stored it.
func TestAnEventOnItsWayToAReplacedSubscriptionIsNotLost(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(1, 1)
		deletion := g.sign(member(0), moot.Delete(g.events[len(g.events)-1]))
		var old string
		var joined atomic.Bool
		r := start(t, relaytest.Config{OnRequest: func(p *relaytest.Peer, id string) bool {
			if f := p.Filters()[0]; f.LimitZero && slices.Contains(f.Kinds, moot.KindDeletion) {
				if previous := old; joined.Load() {
					time.AfterFunc(100*time.Millisecond, func() { p.Send("EVENT", previous, deletion) })
				}
				old = id
			}
			return false
		}}, g.events...)
		view := watch(t, connect(t, r.URL), g.load)
		until(t, view, posts(1))
		time.Sleep(time.Second)
		joined.Store(true)
		r.Publish(g.award("newcomer"))
		until(t, view, posts(0))
	})
}

// A markedConn passes on nothing while deaf is set, once the relay has sent a mark over it.
type markedConn struct {
	net.Conn
	marked bool
	deaf   *atomic.Bool
}

func (c *markedConn) Read(p []byte) (int, error) {
	for {
		n, err := c.Conn.Read(p)
		if c.marked = c.marked || bytes.Contains(p[:n], []byte("MARK")); err != nil || !c.marked || !c.deaf.Load() {
			return n, err
		}
	}
}

func TestReplacingASubscriptionThatWasDeadLosesNothing(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(1, 1)
		var deaf atomic.Bool
		r := start(t, relaytest.Config{MaxSubscriptions: 1, NIP11: true, OnRequest: func(p *relaytest.Peer, _ string) bool {
			if f := p.Filters()[0]; f.LimitZero && slices.Contains(f.Kinds, moot.KindDeletion) && !deaf.Load() {
				p.Send("MARK")
			}
			return false
		}}, g.events...)
		client := mootest.Must(relays.New([]string{r.URL}, relays.WithDialer(func(ctx context.Context, kind, address string) (net.Conn, error) {
			conn, err := network.Dial(ctx, kind, address)
			return &markedConn{Conn: conn, deaf: &deaf}, err
		})))
		defer client.Close()
		view := watch(t, client, g.load)
		until(t, view, posts(1))
		time.Sleep(time.Second)

		deaf.Store(true)
		r.Publish(g.sign(member(0), moot.Delete(g.events[len(g.events)-1])), g.award("newcomer"))
		time.Sleep(2 * time.Minute)
		until(t, view, posts(0))
	})
}
