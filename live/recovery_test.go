package live_test

import (
	"context"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func TestARunWhoseRelayIsGoneGivesUpItsTurn(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g, db := newGarden(2, 6), openStore(t)
		old, fresh := start(t, relaytest.Config{}, g.events...), start(t, relaytest.Config{}, g.events...)
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Minute)
		var run sync.WaitGroup
		stranded := watch(t, connect(t, old.URL), g.load, live.WithStore(db))
		run.Go(func() {
			for range live.Each(ctx, stranded, "pay", (*hierarchy.State).Feed, itemID) { //nolint:errcheck // only the runs are counted
				old.Close()
				time.Sleep(30 * time.Second)
			}
		})
		time.Sleep(time.Minute)
		done := 0
		for range live.Each(ctx, watch(t, connect(t, fresh.URL), g.load, live.WithStore(db)), "pay", (*hierarchy.State).Feed, itemID) { //nolint:errcheck // only the runs are counted
			done++
		}
		cancel()
		run.Wait()
		assert.Equal(t, 5, done)
	})
}

func TestAPolicyWhoseRelayIsDownRefusesAStrangerAtOnce(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(1, 0)
		r := start(t, relaytest.Config{}, g.events...)
		policy := live.Policy(watch(t, connect(t, r.URL), g.load), nil)
		_, msg := policy(t.Context(), g.post(member(0)))
		require.Empty(t, msg)
		r.Close()
		time.Sleep(time.Hour)
		began := time.Now()
		reject, _ := policy(t.Context(), g.post("stranger"))
		assert.True(t, reject)
		assert.Less(t, time.Since(began), time.Second, "strfry judges one event at a time, so every member waits as long")
	})
}

func TestAPolicyThatRunsOutOfTimeCallsNoMemberAStranger(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		club := mootest.Pub("club")
		list := func(slug, who string) *nostr.Event {
			return mootest.Sign("club", 0, communikey.ProfileList{Slug: slug, Members: []string{mootest.Pub(who)}})
		}
		define := func(after int, list *nostr.Event) *nostr.Event {
			return mootest.Sign("club", after, communikey.Community{
				Relays:   []communikey.Relay{{URL: "wss://relay.example.com"}},
				Sections: []communikey.Section{{Name: "Chat", Kinds: communikey.Kinds(9), Lists: []communikey.Ref{{Address: moot.AddressOf(list)}}}},
			})
		}
		first, second := list("first", "ana"), list("second", "ben")
		r := start(t, relaytest.Config{}, first, second, define(1, first))
		policy := live.Policy(watch(t, connect(t, r.URL), func(ctx context.Context, src moot.Source) (*communikey.State, error) {
			return communikey.Load(ctx, src, club)
		}), nil)
		_, msg := policy(t.Context(), define(2, second))
		require.Empty(t, msg)
		hurried, cancel := context.WithTimeout(t.Context(), time.Second/2) // before the relay has sent it back
		defer cancel()
		_, msg = policy(hurried, mootest.Sign("ben", 3, communikey.Message{Community: club, Content: "Hello"}))
		assert.Equal(t, "error", strings.Split(msg, ":")[0])
	})
}

func TestPruningDoesNotLetAStaleRelayBringBackADeletedCommunity(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g, db := newGarden(1, 1), openStore(t)
		c := g.Community
		c.Name = "Renamed"
		newest := g.sign("founder", c)
		require.NoError(t, db.Save(t.Context(), append(g.events, newest, mootest.Raw("founder", 99, moot.KindDeletion, "", nostr.Tag{"e", newest.ID}))...))
		client := connect(t, start(t, relaytest.Config{}, g.events...).URL) // which has only the first version
		answer := func() error {
			view := watch(t, client, g.load, live.WithStore(db))
			_, err := view.Wait(t.Context())
			require.NoError(t, view.Close())
			return err
		}
		require.ErrorIs(t, answer(), moot.ErrNotFound)
		mootest.Must(db.Prune(t.Context()))
		assert.ErrorIs(t, answer(), moot.ErrNotFound)
	})
}

func TestEachWaitsForARelayThatIsCatchingUp(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(1, 3)
		r := start(t, relaytest.Config{Delay: time.Second}, g.events...)
		view := watch(t, connect(t, r.URL), g.load)
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
		defer cancel()
		done := 0
		for range live.Each(ctx, view, "repost", (*hierarchy.State).Feed, itemID) { //nolint:errcheck // only the runs are counted
			if done++; done == 1 {
				r.HangUp()
				r.Add(g.ban(member(0)))
				time.Sleep(time.Second / 2)
				_, err := view.Current()
				require.ErrorIs(t, err, moot.ErrIncomplete)
			}
		}
		assert.Equal(t, 1, done)
	})
}

func TestAViewOfADeletedCommunityHasItsDeletion(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(1, 1)
		deletion := g.sign("founder", moot.Delete(definitionOf(g)))
		view := watch(t, connect(t, start(t, relaytest.Config{}, append(g.events, deletion)...).URL), g.load)
		_, err := view.Wait(t.Context())
		require.ErrorIs(t, err, moot.ErrNotFound)
		assert.Contains(t, mootest.IDs(view.Events()...), deletion.ID)
	})
}

func definitionOf(g *garden) *nostr.Event {
	return g.events[slices.IndexFunc(g.events, func(ev *nostr.Event) bool { return ev.Kind == hierarchy.KindCommunity })]
}

func TestADiscardedMessageStaysDiscardedAfterAMove(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		ben := mootest.Key("ben")
		var events []*nostr.Event
		for _, envelope := range mootest.Must(dm.Compose(t.Context(), mootest.Key("ana"), dm.Message{Recipients: []string{ben.PubKey()}, Content: "Hello"}, dm.ProtocolBoth)).Envelopes {
			if events = append(events, envelope.Event); envelope.Event.Kind == dm.KindWrap {
				events = append(events, mootest.Raw("ben", 1, moot.KindDeletion, "", nostr.Tag{"e", envelope.Event.ID}))
			}
		}
		load := func(ctx context.Context, src moot.Source) (*dm.Inbox, error) {
			return dm.Load(ctx, src, ben, ben.PubKey(), 0)
		}
		view := watch(t, connect(t, start(t, relaytest.Config{}, events...).URL), load)
		require.Empty(t, mootest.Must(view.Wait(t.Context())).Conversations)
		client := connect(t, start(t, relaytest.Config{}).URL)
		mootest.Must(client.PublishAll(t.Context(), view.Events()))
		assert.Empty(t, mootest.Must(load(t.Context(), client)).Conversations)
	})
}

// On a clock that shows one time for a question and the arrivals after it, those are not what the relay lacked.
func TestAViewOfTheNewRelayFollowsAMove(t *testing.T) {
	for range 8 {
		mootest.Bubble(t, func(t *testing.T) {
			f := mootest.Must(hierarchy.Found(t.Context(), mootest.Key("founder"), hierarchy.Community{Slug: "open", Name: "Open", Agora: true}, nil, moot.At(mootest.Epoch)))
			g := &garden{Community: f.Community, events: f.Events}
			for i := range 10 {
				g.events = append(g.events, g.post(member(i%2)))
			}
			r := start(t, relaytest.Strfry())
			view := watch(t, connect(t, r.URL), g.load)
			time.Sleep(time.Second)
			mootest.Must(connect(t, r.URL).PublishAll(t.Context(), g.events))
			time.Sleep(2 * time.Minute)
			assert.Len(t, mootest.Must(view.Current()).Feed(), 10)
		})
	}
}

func TestAnApprovalCarriesNoRemovedPostToTheNewRelay(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		f := mootest.Must(hierarchy.Found(t.Context(), mootest.Key("founder"), hierarchy.Community{Slug: "plain", Name: "Plain"}, nil, moot.At(mootest.Epoch)))
		g := &garden{Community: f.Community}
		shown, deleted, banned := g.post("ana"), g.post("ana"), g.post("ben")
		kept := append(slices.Clip(f.Events), shown, g.sign("founder", g.Approve(shown)), g.sign("ana", moot.Delete(deleted)),
			g.sign("founder", hierarchy.ContentBan{Community: g.Address(), EventID: banned.ID, Offender: banned.PubKey}))
		_, _, held := moves(t, g.Author, g.load, append(kept, banned, g.sign("founder", g.Approve(deleted)), g.sign("founder", g.Approve(banned)))...)
		assert.ElementsMatch(t, kept, held)
	})
}

func TestAPolicyTakesBackABannedSponsorsAward(t *testing.T) {
	f := mootest.Must(hierarchy.Found(t.Context(), mootest.Key("founder"), hierarchy.Community{Slug: "two", Name: "Two"}, []hierarchy.Badge{{Name: "Steward"}, {Name: "Guest"}}))
	g := &garden{Community: f.Community}
	recruit := func(who string) *nostr.Event { return g.sign("sponsor", g.Award(2, mootest.Pub(who))) }
	earlier := recruit("ana")
	state := mootest.Must(hierarchy.Resolve(g.Address(), append(f.Events, g.award("sponsor"), earlier, g.ban("sponsor"))))
	assert.NoError(t, state.Admit(earlier))
	assert.ErrorIs(t, state.Admit(recruit("ben")), hierarchy.ReasonBanned)
}
