package live_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func TestEveryChangeTakesEffect(t *testing.T) {
	for _, config := range relaytest.Presets() {
		if config.DropDeletions {
			continue
		}
		t.Run(config.Name, func(t *testing.T) {
			mootest.Bubble(t, func(t *testing.T) {
				g := newGarden(300, 600)
				r := start(t, config, append(g.events, g.post("newcomer"))...)
				view := watch(t, connect(t, r.URL), g.load)
				first := until(t, view, posts(600))
				after := func(n int, events ...*nostr.Event) {
					t.Helper()
					r.Publish(events...)
					until(t, view, posts(n))
				}
				ban, post := g.ban(member(0)), g.post(member(1))
				after(598, ban)
				after(600, g.sign("founder", moot.Delete(ban)))
				after(601, post)
				after(600, g.sign(member(1), moot.Deletion{IDs: []string{post.ID}})) // with no k tag
				award := g.award("newcomer")
				after(601, award)
				after(600, g.sign("founder", moot.Delete(award)))
				after(601, mootest.Sign(member(2), -1000, hierarchy.Post{Community: g.Address(), Content: "Backdated"}))
				edited := g.Community
				edited.Name = "Orchard"
				r.Publish(g.sign("founder", edited))
				until(t, view, func(s *hierarchy.State) bool { return s.Community().Name == "Orchard" })
				if config.MaxTagValues != 10 {
					assert.Zero(t, r.Stats().Refusals)
				}
				assert.Less(t, r.Stats().Requests, 50)

				r.Add(mootest.Sign(member(2), -2000, hierarchy.Post{Community: g.Address(), Content: "During a break"}))
				r.HangUp()
				until(t, view, posts(602))
				assert.Len(t, first.Feed(), 600, "an answer never changes")
			})
		})
	}
}

func TestTimeTakesEffect(t *testing.T) {
	t.Parallel()
	mootest.Bubble(t, func(t *testing.T) {
		g, now := newGarden(1, 0), nostr.Now()
		view := watch(t, connect(t, start(t, relaytest.Config{}, append(g.events,
			mootest.Sign(member(0), 0, hierarchy.Post{Community: g.Address(), Content: "Expires", Meta: moot.Meta{Extra: nostr.Tags{{"expiration", fmt.Sprint(now + 2)}}}}),
			mootest.Sign(member(0), int(now+303-mootest.Epoch), hierarchy.Post{Community: g.Address(), Content: "Waits"}))...).URL), g.load)
		until(t, view, func(s *hierarchy.State) bool { return len(s.Feed()) == 1 && s.Feed()[0].Event.Content == "Waits" })
	})
}

func TestAUsersOwnLoader(t *testing.T) {
	note := func(i int) *nostr.Event { return mootest.Raw("ana", i, 1, fmt.Sprint(i)) }
	r := start(t, relaytest.Khatru(), note(1), note(2), note(3))
	view := watch(t, connect(t, r.URL), func(ctx context.Context, src moot.Source) (texts []string, err error) {
		events, err := src.QuerySync(ctx, nostr.Filter{Kinds: []int{1}, Limit: 2})
		for _, ev := range events {
			likes, _ := src.QuerySync(ctx, nostr.Filter{Kinds: []int{7}, Tags: nostr.TagMap{"e": {ev.ID}}})
			texts = append(texts, fmt.Sprint(ev.Content, "+", len(likes)))
		}
		return texts, err
	})
	is := func(want ...string) func([]string) bool {
		return func(got []string) bool { return slices.Equal(want, got) }
	}
	until(t, view, is("3+0", "2+0"))
	r.Add(mootest.Raw("ben", 0, 7, "+", nostr.Tag{"e", note(4).ID}))
	r.Publish(note(4), mootest.Forge(note(5)))
	until(t, view, is("4+1", "3+0"))
}

func TestARelayThatIsDownMakesTheAnswerIncomplete(t *testing.T) {
	g, gone := newGarden(2, 5), relaytest.Start(relaytest.Config{})
	gone.Close()
	view := watch(t, connect(t, gone.URL, start(t, relaytest.Config{}, g.events...).URL), g.load)
	state, err := view.Wait(t.Context())
	require.ErrorIs(t, err, moot.ErrIncomplete)
	assert.ErrorContains(t, err, gone.URL)
	assert.Len(t, state.Feed(), 5)

	require.NoError(t, view.Close())
	_, err = view.Current()
	require.ErrorIs(t, err, live.ErrClosed)

	_, err = watch(t, connect(t, start(t, relaytest.Config{}).URL), g.load).Wait(t.Context())
	assert.ErrorIs(t, err, moot.ErrNotFound, "once it is known")
}

func TestWhatEveryRelayDropsStopsCounting(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(2, 6)
		a, b := start(t, relaytest.Config{}, g.events...), start(t, relaytest.Config{}, g.events...)
		client, often := connect(t, a.URL, b.URL), live.WithInterval(30*time.Millisecond)
		view, keeping := watch(t, client, g.load, often), watch(t, client, g.load, often, live.KeepDropped())
		until(t, view, posts(6))
		until(t, keeping, posts(6))
		last := g.events[len(g.events)-3:]
		deletion := g.sign(member(1), moot.Delete(last[2]))
		a.Publish(deletion)
		until(t, view, posts(5))
		until(t, keeping, posts(5))

		a.Remove(last[0], last[1], deletion)
		b.Remove(last[1])
		state := until(t, view, posts(4))
		assert.Equal(t, last[0], state.Feed()[0].Event, "one relay still has this, and a deletion is never forgotten")
		b.Add(g.post(member(0)))
		until(t, keeping, posts(6))
	})
}

func TestPublishDoesNotWaitForAnEcho(t *testing.T) {
	g := newGarden(2, 1)
	r := start(t, relaytest.Config{OnEvent: func(p *relaytest.Peer, ev *nostr.Event) bool {
		return p.Send("OK", ev.ID, ev.Kind != hierarchy.KindModeration, "")
	}}, g.events...)
	view := watch(t, connect(t, r.URL), g.load)
	until(t, view, posts(1))
	mootest.Must(view.Publish(t.Context(), g.post(member(1))))
	_, err := view.Publish(t.Context(), g.ban(member(1)))
	require.Error(t, err)
	assert.Len(t, mootest.Must(view.Current()).Feed(), 2)
}

func TestABurstCausesFewLoads(t *testing.T) {
	g := newGarden(5, 5)
	r := start(t, relaytest.Config{}, g.events...)
	view := watch(t, connect(t, r.URL), g.load)
	until(t, view, posts(5))
	before := g.loads.Load()
	for range 200 {
		r.Publish(g.post(member(0)))
	}
	until(t, view, posts(205))
	assert.Equal(t, before, g.loads.Load(), "posts need none")
	for i := range 200 {
		r.Publish(g.award(member(5 + i)))
	}
	until(t, view, func(s *hierarchy.State) bool { return len(s.Members()) == 206 })
	assert.Less(t, g.loads.Load()-before, int64(20))
}

func TestStrangersCannotFillMemoryOrTheStore(t *testing.T) {
	t.Parallel()
	g, db := newGarden(2, 2), openStore(t)
	r := start(t, relaytest.Config{}, g.events...)
	view := watch(t, connect(t, r.URL), g.load, live.WithStore(db))
	until(t, view, posts(2))
	early := g.post("newcomer")
	r.Publish(early)
	for round := range 3 {
		for range 2000 {
			r.Publish(g.post("stranger"))
		}
		r.Publish(g.post(member(0)))
		until(t, view, posts(3+round))
	}
	r.Publish(g.award("newcomer"))
	state := until(t, view, posts(6))
	assert.Equal(t, early, state.Feed()[3].Event, "it was forgotten, and is fetched again")
	assert.LessOrEqual(t, len(state.Ignored()), 2000)
	require.NoError(t, view.Close())
	assert.Len(t, mootest.Must(db.QuerySync(t.Context(), nostr.Filter{})), len(g.events)+5)
}

// It is a benchmark because signing so many events takes a while.
func BenchmarkMemoryAmongStrangers(b *testing.B) {
	g := newGarden(2, 2)
	r := start(b, relaytest.Config{}, g.events...)
	view := watch(b, connect(b, r.URL), g.load, live.WithStore(openStore(b)))
	until(b, view, posts(2))
	n := 2
	flood := func(thousands int) float64 {
		for range thousands {
			var events []*nostr.Event
			for range 1000 {
				events = append(events, g.post("stranger"))
			}
			r.Publish(events...)
			r.Remove(events...)
			r.Publish(g.post(member(0)))
			n++
			until(b, view, posts(n))
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc) / 1e6
	}
	for b.Loop() {
		b.ReportMetric(flood(10), "MB-after-10000")
		b.ReportMetric(flood(90), "MB-after-100000")
	}
}

func TestAFullViewSaysSo(t *testing.T) {
	const entity = "decision:city:1"
	r := start(t, relaytest.Config{})
	view := watch(t, connect(t, r.URL), func(ctx context.Context, src moot.Source) (*civic.Tally, error) {
		return civic.LoadTally(ctx, src, entity, civic.Trust{})
	}, live.WithLimits(10, 1<<20))
	mootest.Must(view.Wait(t.Context()))
	for i := range 30 {
		r.Publish(mootest.Sign(member(i), i, civic.Voice{Entity: entity, Jurisdiction: "city", Stance: civic.StanceSupport}))
	}
	for tally, err := range view.Updates(t.Context()) {
		if errors.Is(err, moot.ErrTooLarge) && tally.All.Support == 10 {
			break
		}
	}
}

func TestWatchRefusesBadArguments(t *testing.T) {
	g, client := newGarden(0, 0), connect(t, "ws://127.0.0.1:1")
	for _, opt := range []live.Option{live.WithStore(nil), live.WithInterval(0), live.WithLimits(0, 0)} {
		_, err := live.Watch(t.Context(), client, g.load, opt)
		assert.Error(t, err)
	}
	_, err := live.Watch(t.Context(), nil, g.load)
	assert.Error(t, err)
	_, err = live.Watch[int](t.Context(), client, nil)
	assert.Error(t, err)
}

func TestPolicy(t *testing.T) {
	g := newGarden(2, 0)
	r := start(t, relaytest.Config{})
	view := watch(t, connect(t, r.URL), g.load)
	policy := live.Policy(view, func(ev *nostr.Event) bool { return ev.PubKey == g.Author })
	admits := func(ev *nostr.Event) bool {
		reject, _ := policy(t.Context(), ev)
		return !reject
	}
	post := g.post(member(0))
	assert.Equal(t, []bool{true, false, false}, []bool{admits(g.events[0]), admits(mootest.Forge(g.events[0])), admits(post)})
	r.Publish(g.events...)
	until(t, view, func(s *hierarchy.State) bool { return len(s.Members()) == 3 })
	assert.Equal(t, []bool{true, false}, []bool{admits(post), admits(g.post("stranger"))})
	mootest.Must(view.Publish(t.Context(), g.ban(member(0))))
	assert.False(t, admits(post))
}

func TestLikesStayCurrent(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(2, 1)
		like := func(who string, post *nostr.Event) *nostr.Event {
			return mootest.Raw(who, 0, 7, "+", nostr.Tag{"e", post.ID})
		}
		r := start(t, relaytest.Khatru(), append(g.events, like(member(0), g.events[4]))...)
		view := watch(t, connect(t, r.URL), func(ctx context.Context, src moot.Source) (*hierarchy.State, error) {
			return hierarchy.Load(ctx, src, g.Address(), moot.Threads())
		})
		liked := func(n int) func(*hierarchy.State) bool {
			return func(s *hierarchy.State) bool {
				reactions := mootest.Must(s.Threads("", 1)).Threads[0].Reactions
				return reactions != nil && len(reactions[0].Keys) == n
			}
		}
		until(t, view, liked(1))
		post := g.post(member(0))
		r.Publish(post, like(member(0), post), like(member(1), post))
		until(t, view, liked(2))
		r.Publish(g.sign(member(1), moot.Delete(like(member(1), post))))
		until(t, view, liked(1))
	})
}

// It is for the race detector: a state works out much on first use.
func TestManyReadersShareAnAnswer(t *testing.T) {
	g := newGarden(3, 10)
	g.events = append(g.events, g.post("stranger"))
	state := mootest.Must(watch(t, connect(t, start(t, relaytest.Config{}, g.events...).URL), g.load).Wait(t.Context()))
	var readers sync.WaitGroup
	for range 4 {
		post := g.post(member(0))
		readers.Go(func() {
			for extra, s := range []*hierarchy.State{state, mootest.Must(state.With(post))} {
				assert.Len(t, s.Feed(), 10+extra)
				assert.Len(t, mootest.Must(s.Threads("", 99)).Threads, 10+extra)
				assert.Len(t, s.Members(), 4)
				assert.Len(t, s.Ignored(), 1)
			}
		})
	}
	readers.Wait()
}
