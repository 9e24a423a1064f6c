package live_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays/relaytest"
)

var allNotes = nostr.Filter{Kinds: []int{1}}

func note(i int) *nostr.Event { return mootest.Raw("ana", i, 1, fmt.Sprint(i)) }

// Only the community's key can ban a moderator, so this ban rests on its target's list.
func TestLosingADeclinedListLiftsNoBan(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		club := mootest.Pub("club")
		list := mootest.Sign("chief", 0, communikey.ProfileList{Slug: "x", Members: []string{mootest.Pub("ana")}})
		declined := mootest.Sign("ana", 1, communikey.ProfileList{Slug: "x", Declined: true})
		lists := []communikey.Ref{{Address: moot.AddressOf(list)}, {Address: moot.AddressOf(declined)}}
		r := start(t, relaytest.NostrRelayJS(), list, declined,
			mootest.Sign("club", 2, communikey.Community{
				Relays:   []communikey.Relay{{URL: "wss://relay.example.com"}},
				Sections: []communikey.Section{{Name: "Chat", Kinds: communikey.Kinds(9), Lists: lists}},
			}),
			mootest.Sign("chief", 3, communikey.MemberBan{Community: club, Offender: mootest.Pub("ana")}))
		view := watch(t, connect(t, r.URL), func(ctx context.Context, src moot.Source) (*communikey.State, error) {
			return communikey.Load(ctx, src, club)
		})
		require.ErrorIs(t, mootest.Must(view.Wait(t.Context())).CanPublish(mootest.Pub("ana"), 9), communikey.ReasonBanned)
		r.Remove(declined)
		assert.ErrorIs(t, mootest.Must(compared(r, view)).CanPublish(mootest.Pub("ana"), 9), communikey.ReasonBanned)
	})
}

func TestABannedFloodInAWindowCausesNoEndlessLoads(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(2, 2)
		r := start(t, relaytest.Config{}, g.events...)
		view := watch(t, connect(t, r.URL), func(ctx context.Context, src moot.Source) (*hierarchy.State, error) {
			g.loads.Add(1)
			time.Sleep(100 * time.Millisecond) // a busy loop would stop the clock
			return hierarchy.Load(ctx, src, g.Address(), moot.Newest(50))
		}, live.WithLimits(20, 256<<20))
		until(t, view, posts(2))
		for range 45 {
			r.Publish(g.sign(member(0), hierarchy.Post{Community: g.Address(), Content: strings.Repeat("spam ", 8000)}))
		}
		time.Sleep(5 * time.Second)
		r.Publish(g.ban(member(0)))
		time.Sleep(10 * time.Second)
		g.loads.Store(0)
		time.Sleep(10 * time.Second)
		assert.Less(t, g.loads.Load(), int64(5), "nothing has happened")
	})
}

func TestALossBesideARefusalHoldsUpNoWaitOrBot(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, relaytest.Config{OnRequest: func(p *relaytest.Peer, id string) bool {
			return slices.Equal(p.Filters()[0].Kinds, []int{7}) && p.Send("CLOSED", id, "restricted: no reactions")
		}}, note(0), note(1))
		view := watch(t, connect(t, r.URL), func(ctx context.Context, src moot.Source) ([]*nostr.Event, error) {
			_, _ = src.QuerySync(ctx, nostr.Filter{Kinds: []int{7}})
			return src.QuerySync(ctx, allNotes)
		})
		time.Sleep(time.Minute)
		r.Remove(note(0))
		_, _ = compared(r, view)
		r.Publish(note(2))

		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		_, _ = view.Wait(ctx)
		assert.NoError(t, ctx.Err(), "Wait")
		ctx, cancel = context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		assert.Contains(t, eachNote(ctx, view, func() {}), "2", "Each")
	})
}

// eachNote runs a bot until its loop ends, and returns the contents that it got.
func eachNote(ctx context.Context, view *live.View[[]*nostr.Event], body func()) (contents []string) {
	for ev, err := range live.Each(ctx, view, "bot", slices.Clone, (*nostr.Event).GetID) {
		if err != nil {
			panic(err) // there is no store to fail
		}
		contents = append(contents, ev.Content)
		body()
	}
	return contents
}

func TestClosingAViewEndsEachWithinAnAnswer(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		view := watch(t, connect(t, start(t, relaytest.Config{}, note(0), note(1), note(2)).URL), query(allNotes))
		assert.Len(t, eachNote(t.Context(), view, func() { _ = view.Close() }), 1)
	})
}

func TestARefusedQuestionAboutDeletionsIsAskedAgain(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g, config := newGarden(2, 20), relaytest.NostrRelayJS()
		var busy atomic.Bool
		config.OnRequest = func(p *relaytest.Peer, id string) bool {
			f := p.Filters()[0]
			return busy.Load() && f.Limit == 1 && slices.Equal(f.Kinds, []int{moot.KindDeletion}) && p.Send("CLOSED", id, "error: busy")
		}
		r := start(t, config, g.events...)
		view := watch(t, connect(t, r.URL), g.load)
		until(t, view, posts(20))
		r.Publish(g.sign("founder", moot.Delete(g.events[2])))
		busy.Store(true)
		_, _ = compared(r, view)
		busy.Store(false)
		time.Sleep(time.Hour)
		assert.Len(t, mootest.Must(view.Current()).Members(), 2, "an award was revoked")
	})
}

func TestDroppedEventsLeaveRoomForNewOnes(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, relaytest.Config{}, note(0), note(1), note(2))
		view := watch(t, connect(t, r.URL), query(allNotes), live.WithLimits(10, 1<<20))
		for i := range 15 { // the relay keeps only the newest three
			time.Sleep(time.Minute)
			r.Publish(note(i + 3))
			r.Remove(note(i))
			_, _ = compared(r, view)
		}
		time.Sleep(time.Hour)
		notes, err := view.Current()
		assert.NoError(t, err)
		assert.Equal(t, mootest.IDs(r.Events()...), mootest.IDs(notes...))
	})
}

func TestADroppedEventAskedForByIDCountsWhenItIsPublishedAgain(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, relaytest.Config{}, note(0))
		view := watch(t, connect(t, r.URL), query(nostr.Filter{IDs: []string{note(0).ID}}), live.WithInterval(time.Hour))
		require.Len(t, mootest.Must(view.Wait(t.Context())), 1)
		r.Remove(note(0))
		time.Sleep(61 * time.Minute)
		require.Empty(t, mootest.Must(view.Current()))
		r.Publish(note(0))
		time.Sleep(10 * time.Minute)
		assert.Len(t, mootest.Must(view.Current()), 1)
	})
}

func TestOnePrunedArticleIsNoLostDefinition(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, relaytest.Config{}, mootest.Sign("ben", 0, moot.Deletion{IDs: []string{mootest.ID("note")}}))
		for i := range 10 {
			r.Add(mootest.Raw("ana", i, nostr.KindArticle, "", nostr.Tag{"d", fmt.Sprint(i)}))
		}
		view := watch(t, connect(t, r.URL), query(nostr.Filter{Kinds: []int{nostr.KindArticle}, Authors: []string{mootest.Pub("ana")}}))
		r.Remove(mootest.Must(view.Wait(t.Context()))[9])
		_, err := compared(r, view)
		assert.NoError(t, err)
	})
}

func TestAViewByIDIsComparedAfterABreak(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, relaytest.NostrRelayJS(), note(0), note(1))
		view := watch(t, connect(t, r.URL), func(ctx context.Context, src moot.Source) ([]*nostr.Event, error) {
			_, _ = src.QuerySync(ctx, nostr.Filter{Kinds: []int{7}}) // so that the break is noticed
			return src.QuerySync(ctx, nostr.Filter{IDs: mootest.IDs(note(0), note(1))})
		})
		require.Len(t, mootest.Must(view.Wait(t.Context())), 2)
		time.Sleep(time.Minute)
		r.Publish(mootest.Sign("ana", 2, moot.Delete(note(0))))
		assert.Len(t, mootest.Must(compared(r, view)), 1)
	})
}
