package live_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays/relaytest"
	"github.com/nostrmoot/moot/store"
)

// membersOnly starts an empty relay behind a policy. Like strfry, it tells its subscribers late.
func membersOnly[T live.Admitter](t *testing.T, founder string, load func(context.Context, moot.Source) (T, error)) (r *relaytest.Relay, refusals *atomic.Int64) {
	var policy func(context.Context, *nostr.Event) (bool, string)
	config, refusals := relaytest.Strfry(), new(atomic.Int64)
	config.OnEvent = func(p *relaytest.Peer, ev *nostr.Event) bool {
		reject, msg := policy(t.Context(), ev)
		if reject {
			refusals.Add(1)
		} else {
			time.AfterFunc(100*time.Millisecond, func() { r.Publish(ev) })
		}
		return p.Send("OK", ev.ID, !reject, msg)
	}
	r = start(t, config)
	policy = live.Policy(watch(t, connect(t, r.URL), load), func(ev *nostr.Event) bool { return ev.PubKey == founder })
	return r, refusals
}

// moves returns the answers before and after a move to a members-only relay, and what that then holds.
func moves[T live.Admitter](t *testing.T, founder string, load func(context.Context, moot.Source) (T, error), events ...*nostr.Event) (before, after T, held []*nostr.Event) {
	view := watch(t, connect(t, start(t, relaytest.Config{}, events...).URL), load)
	before = mootest.Must(view.Wait(t.Context()))
	r, refusals := membersOnly(t, founder, load)
	client := connect(t, r.URL)
	for range 2 {
		assert.Empty(t, mootest.Must(client.PublishAll(t.Context(), view.Events()))[0].Lacks)
		time.Sleep(time.Second)
	}
	assert.Zero(t, refusals.Load())
	return before, mootest.Must(load(t.Context(), client)), r.Events()
}

func TestARankedCommunityMoves(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		f := mootest.Must(hierarchy.Found(t.Context(), mootest.Key("founder"), hierarchy.Community{Slug: "garden", Name: "Garden"},
			[]hierarchy.Badge{{Name: "Steward"}, {Name: "Gardener"}, {Name: "Guest"}}, moot.At(mootest.Epoch+900)))
		g := &garden{Community: f.Community}
		award := func(by string, rank int, to string) *nostr.Event { return g.sign(by, g.Award(rank, mootest.Pub(to))) }
		// Dates are no guide: each event is older than what it rests on.
		post := g.post("guest")
		kept := append(slices.Clip(f.Events), post, g.sign("gardener", hierarchy.Report{Community: g.Address(), EventID: post.ID, Offender: post.PubKey, Type: "spam"}),
			mootest.Raw("gardener", 0, 7, "+", nostr.Tag{"e", post.ID}), g.ban("steward"),
			award("gardener", 3, "guest"), award("founder", 3, "gardener"), award("steward", 2, "gardener"), g.award("steward"))
		regretted, hidden, revoked, old := g.post("guest"), g.post("guest"), g.award("former"), g.post("former")
		kept = append(kept, g.sign("guest", moot.Delete(regretted)), g.sign("founder", moot.Delete(revoked)),
			g.sign("founder", hierarchy.ContentBan{Community: g.Address(), EventID: hidden.ID, Offender: hidden.PubKey}))
		left := []*nostr.Event{regretted, hidden, revoked, old, g.sign("former", moot.Delete(old)), g.post("former"), g.post("steward"), g.post("stranger")}

		before, after, held := moves(t, g.Author, func(ctx context.Context, src moot.Source) (community.State, error) {
			return hierarchy.Load(ctx, src, g.Address(), moot.Threads())
		}, slices.Concat(kept, left)...)
		assert.ElementsMatch(t, kept, held)
		assert.Len(t, after.(*hierarchy.State).Members(), 3)
		assert.Equal(t, mootest.Must(before.Threads("", 9)), mootest.Must(after.Threads("", 9)))
	})
}

func TestACommunikeyMoves(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		club := mootest.Pub("club")
		list := mootest.Sign("moderator", 8, communikey.ProfileList{Slug: "all", Members: []string{mootest.Pub("ana"), mootest.Pub("ben")}})
		article := mootest.Raw("ana", 0, 30023, "Compost", nostr.Tag{"d", "compost"})
		kept := []*nostr.Event{list, article,
			mootest.Sign("club", 9, communikey.Community{
				Relays:   []communikey.Relay{{URL: "wss://relay.example.com"}},
				Sections: []communikey.Section{{Name: "All", Kinds: communikey.Kinds(9, 30023), Lists: []communikey.Ref{{Address: moot.AddressOf(list)}}}},
			}),
			mootest.Raw("ana", 1, communikey.KindTargeting, "", nostr.Tag{"d", "1"}, nostr.Tag{"a", moot.AddressOf(article).String()}, nostr.Tag{"k", "30023"}, nostr.Tag{"p", club}),
			mootest.Sign("ana", 2, communikey.Message{Community: club, Content: "Hello"}),
			mootest.Sign("club", 3, communikey.MemberBan{Community: club, Offender: mootest.Pub("ben")}),
		}
		before, after, held := moves(t, club, func(ctx context.Context, src moot.Source) (*communikey.State, error) {
			return communikey.Load(ctx, src, club)
		},
			append(kept, mootest.Sign("ben", 2, communikey.Message{Community: club, Content: "Spam"}))...)
		assert.ElementsMatch(t, kept, held)
		assert.Len(t, after.Feed(), 2)
		assert.Equal(t, before.Feed(), after.Feed())
	})
}

func TestAWipedRelayIsRestoredFromADamagedStore(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g, path := newGarden(2, 3), filepath.Join(t.TempDir(), "garden.db")
		r, db := start(t, relaytest.Strfry(), g.events...), mootest.Must(store.Open(path))
		last := g.sign(member(0), hierarchy.Post{Community: g.Address(), Content: "SOUND"})
		require.NoError(t, errors.Join(db.Save(t.Context(), append(g.events, last)...), db.Close()))
		require.NoError(t, os.WriteFile(path, bytes.ReplaceAll(mootest.Must(os.ReadFile(path)), []byte("SOUND"), []byte("ROTTY")), 0o600))
		r.Add(last)
		db = mootest.Must(store.Open(path))
		defer func() { require.NoError(t, db.Close()) }()
		client := connect(t, r.URL)
		view := watch(t, client, g.load, live.WithStore(db))
		until(t, view, posts(4))
		r.Publish(g.post(member(1))) // which only extends the answer
		until(t, view, posts(5))
		assert.ElementsMatch(t, r.Events(), view.Events())
		require.NoError(t, view.Close())

		r.Remove(r.Events()...)
		view = watch(t, client, g.load, live.WithStore(db))
		mootest.Must(client.PublishAll(t.Context(), view.Events()))
		assert.Len(t, mootest.Must(g.load(t.Context(), client)).Feed(), 5)
		until(t, view, posts(5))
		require.NoError(t, view.Close())
	})
}

func TestAPolicyKnowsWhatItHasAdmitted(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(1, 0)
		db, r := openStore(t), start(t, relaytest.Config{Delay: time.Second / 4}, append(g.events, g.award("pest"), g.ban("pest"))...)
		view := watch(t, connect(t, r.URL), g.load, live.WithStore(db))
		policy := live.Policy(view, nil)
		verdict := func(ctx context.Context, ev *nostr.Event) string {
			_, msg := policy(ctx, ev)
			return strings.Split(msg, ":")[0]
		}
		hurried, cancel := context.WithTimeout(t.Context(), time.Second/2)
		defer cancel()
		assert.Equal(t, "error", verdict(hurried, g.post(member(0))))
		var got []string
		for _, ev := range []*nostr.Event{g.post("pest"), g.post(member(0)), g.award("new"), g.post("new"), g.ban("new"), g.post("new"), g.award("other")} {
			got = append(got, verdict(t.Context(), ev))
		}
		assert.Equal(t, []string{"restricted", "", "", "", "", "restricted", ""}, got)

		time.Sleep(2 * time.Minute) // the relay has stored none of them
		assert.Equal(t, "restricted", verdict(t.Context(), g.post("other")))
		assert.ElementsMatch(t, r.Events(), mootest.Must(db.QuerySync(t.Context(), nostr.Filter{})))
	})
}

func itemID(item hierarchy.Item) string { return item.Event.ID }

func TestEachPassesOverWhatWentWhileItWorked(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g := newGarden(2, 6)
		r := start(t, relaytest.Config{}, g.events...)
		view := watch(t, connect(t, r.URL), g.load)
		feed := until(t, view, posts(6)).Feed()
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		var got []hierarchy.Item
		for item, err := range live.Each(ctx, view, "repost", (*hierarchy.State).Feed, itemID) {
			if err != nil {
				break
			}
			if got = append(got, item); len(got) == 1 {
				r.Publish(g.ban(member(0)), g.sign(member(1), moot.Delete(feed[2].Event)))
				time.Sleep(5 * time.Second)
			}
		}
		assert.Equal(t, []hierarchy.Item{feed[0], feed[4]}, got)
	})
}

// A plainStore has no more methods than a live.Store must.
type plainStore struct{ live.Store }

func TestRunsThatOverlapDoEachItemOnce(t *testing.T) {
	for _, wrap := range []func(*store.Store) live.Store{func(db *store.Store) live.Store { return db }, func(db *store.Store) live.Store { return plainStore{db} }} {
		mootest.Bubble(t, func(t *testing.T) {
			g, db := newGarden(2, 6), openStore(t)
			client := connect(t, start(t, relaytest.Config{}, g.events...).URL)
			var runs sync.WaitGroup
			var done [3]atomic.Int64
			for i := range done {
				view := watch(t, client, g.load, live.WithStore(wrap(db)))
				runs.Go(func() {
					for _, err := range live.Each(t.Context(), view, "pay", (*hierarchy.State).Feed, itemID) {
						assert.NoError(t, err)
						if time.Sleep(time.Minute); done[i].Add(1) == 2 { // longer than a turn
							return
						}
					}
				})
				time.Sleep(time.Millisecond)
			}
			runs.Wait()
			ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
			defer cancel()
			for item, err := range live.Each(ctx, watch(t, client, g.load, live.WithStore(db)), "pay", (*hierarchy.State).Feed, itemID) {
				if err != nil {
					break
				}
				assert.Fail(t, "six were done, but not this one", item.Event.ID)
			}
		})
	}
}

func TestACrashedRunDoesNotBlockTheNextForLong(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		g, db, crashed := newGarden(2, 6), openStore(t), filepath.Join(t.TempDir(), "crashed.db")
		client := connect(t, start(t, relaytest.Config{}, g.events...).URL)
		for range live.Each(t.Context(), watch(t, client, g.load, live.WithStore(db)), "pay", (*hierarchy.State).Feed, itemID) { //nolint:errcheck // only the runs are counted
			require.NoError(t, db.Backup(t.Context(), crashed)) // as a crash would leave it
			break
		}
		db = mootest.Must(store.Open(crashed))
		t.Cleanup(func() { require.NoError(t, db.Close()) })
		began := time.Now()
		for range live.Each(t.Context(), watch(t, client, g.load, live.WithStore(db)), "pay", (*hierarchy.State).Feed, itemID) { //nolint:errcheck // only the runs are counted
			break
		}
		assert.InDelta(t, 15, time.Since(began).Seconds(), 0.5)
	})
}

// An absentSigner fails, or does not answer, until it is back.
type absentSigner struct {
	moot.Key
	back  time.Time
	hangs bool
}

func (s absentSigner) Decrypt(ctx context.Context, payload, peer string) (string, error) {
	if !time.Now().Before(s.back) {
		return s.Key.Decrypt(ctx, payload, peer)
	} else if s.hangs {
		<-ctx.Done()
	}
	return "", errors.New("locked")
}

func TestAnInboxIsIncompleteUntilItsSignerIsBack(t *testing.T) {
	for hangs, soon := range map[bool]time.Duration{false: 35 * time.Second, true: 5 * time.Minute} {
		mootest.Bubble(t, func(t *testing.T) {
			r, ben := start(t, relaytest.Config{}), absentSigner{mootest.Key("ben"), time.Now().Add(time.Hour), hangs}
			view := watch(t, connect(t, r.URL), func(ctx context.Context, src moot.Source) (*dm.Inbox, error) {
				return dm.Load(ctx, src, ben, ben.PubKey(), 0)
			})
			mootest.Must(view.Wait(t.Context()))
			for _, envelope := range mootest.Must(dm.Compose(t.Context(), mootest.Key("ana"), dm.Message{Recipients: []string{ben.PubKey()}, Content: "Hello"}, dm.ProtocolNIP17)).Envelopes {
				r.Publish(envelope.Event)
			}
			for time.Sleep(15 * time.Second); time.Now().Before(ben.back); time.Sleep(15 * time.Second) {
				_, err := view.Current()
				require.ErrorIs(t, err, moot.ErrIncomplete)
			}
			time.Sleep(soon)
			assert.Len(t, mootest.Must(view.Current()).Conversations, 1)
		})
	}
}
