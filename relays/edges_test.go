package relays_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

// A recording is what a Follow in the background has yielded so far.
type recording struct {
	mu       sync.Mutex
	contents []string
	ended    atomic.Bool
}

func record(t *testing.T, client *relays.Client, filters ...nostr.Filter) *recording {
	r := &recording{}
	var running sync.WaitGroup
	t.Cleanup(running.Wait)
	running.Go(func() {
		defer r.ended.Store(true)
		for u := range client.Follow(t.Context(), filters) {
			if u.Event != nil {
				r.mu.Lock()
				r.contents = append(r.contents, u.Event.Content)
				r.mu.Unlock()
			}
		}
	})
	return r
}

func (r *recording) after(d time.Duration) []string {
	time.Sleep(d)
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.contents)
}

func notesBy(names ...string) nostr.Filter {
	f := nostr.Filter{Kinds: []int{1}}
	for _, name := range names {
		f.Authors = append(f.Authors, mootest.Pub(name))
	}
	return f
}

// onlyAna refuses a request that names any other author.
var onlyAna = relaytest.Config{OnRequest: func(p *relaytest.Peer, id string) bool {
	others := slices.ContainsFunc(p.Filters()[0].Authors, func(key string) bool { return key != mootest.Pub("ana") })
	return others && p.Send("CLOSED", id, "restricted: not that author")
}}

// connectUnless returns a client whose dials fail while offline is set.
func connectUnless(t *testing.T, offline *atomic.Bool, url string) *relays.Client {
	c := mootest.Must(relays.New([]string{url}, relays.WithDialer(func(ctx context.Context, kind, address string) (net.Conn, error) {
		if offline.Load() {
			return nil, errors.New("offline")
		}
		return network.Dial(ctx, kind, address)
	})))
	t.Cleanup(func() { _ = c.Close() })
	return c
}

func TestAPartlyRefusedSubscriptionLosesNothingInABreak(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, onlyAna)
		got := record(t, connect(t, []string{r.URL}), notesBy("ana", "ben"), nostr.Filter{Kinds: []int{7}})
		var want []string
		for i := range 5 { // the pauses vary
			time.Sleep(10 * time.Minute)
			r.HangUp()
			time.Sleep(5 * time.Second)
			want = append(want, fmt.Sprint(i))
			r.Publish(mootest.Raw("ana", i, 1, want[i]))
			require.Equal(t, want, got.after(10*time.Minute))
		}
	})
}

func TestARefusedValueDoesNotPileUpSubscriptions(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, onlyAna)
		record(t, connect(t, []string{r.URL}), notesBy("ana", "ben"))
		time.Sleep(6 * time.Hour)
		r.Publish(mootest.Raw("ana", 0, 1, "Hello"))
		assert.LessOrEqual(t, r.Stats().EventsSent, 2, "one for each subscription")
		assert.LessOrEqual(t, r.Stats().Connections, 16)
	})
}

func TestASubscriptionOutlivesItsNeighboursRefusal(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		var offline atomic.Bool
		offline.Store(true) // so that both are sent together
		r := start(t, onlyAna)
		client := connectUnless(t, &offline, r.URL)
		others := notesBy()
		for i := range 64 {
			others.Authors = append(others.Authors, mootest.ID(fmt.Sprint(i)))
		}
		record(t, client, others)
		got := record(t, client, notesBy("ana"))
		time.Sleep(time.Second)
		offline.Store(false)
		time.Sleep(10 * time.Minute)
		r.Publish(mootest.Raw("ana", 0, 1, "Hello"))
		assert.Equal(t, []string{"Hello"}, got.after(time.Minute))
		assert.False(t, got.ended.Load())
	})
}

func TestASubscriptionIsNotEndedByARefusalOfOthers(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, onlyAna, mootest.Raw("ana", 0, 1, "Hello"))
		client := connect(t, []string{r.URL})
		var refused nostr.Filters
		for kind := range 50 {
			refused = append(refused, nostr.Filter{Kinds: []int{100 + kind}, Authors: []string{mootest.Pub("ben")}})
		}
		record(t, client, refused...)
		time.Sleep(100 * time.Millisecond)
		got := record(t, client, notesBy("ana"))
		assert.Equal(t, []string{"Hello"}, got.after(10*time.Minute))
		assert.False(t, got.ended.Load())
	})
}

func TestARefusedSubscriptionEndsBesideAnotherOfItsShape(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		client := connect(t, []string{start(t, onlyAna).URL})
		record(t, client, notesBy("ana"))
		time.Sleep(time.Second)
		refused := record(t, client, notesBy("ben"))
		time.Sleep(time.Minute)
		assert.True(t, refused.ended.Load())
	})
}

func TestALiveEventBeforeEOSEIsNotLost(t *testing.T) {
	for name, filter := range map[string]nostr.Filter{"limit of zero": {Kinds: []int{1}, LimitZero: true}, "ephemeral": {Kinds: []int{20001}}} {
		t.Run(name, func(t *testing.T) {
			mootest.Bubble(t, func(t *testing.T) {
				ev := mootest.Raw("ana", int(nostr.Now()-mootest.Epoch), filter.Kinds[0], "Hello")
				var sent atomic.Bool
				r := start(t, relaytest.Config{OnRequest: func(p *relaytest.Peer, id string) bool {
					if !sent.Swap(true) {
						p.Send("EVENT", id, ev)
					}
					return false
				}})
				assert.Equal(t, []string{"Hello"}, record(t, connect(t, []string{r.URL}), filter).after(time.Minute))
			})
		})
	}
}

func TestANewFollowTriesTheRelayAfresh(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		var offline atomic.Bool
		offline.Store(true)
		client := connectUnless(t, &offline, start(t, relaytest.Config{Delay: 50 * time.Millisecond}).URL)
		record(t, client, nostr.Filter{Kinds: []int{7}})
		time.Sleep(5 * time.Minute)
		offline.Store(false)
		for u := range client.Follow(t.Context(), nostr.Filters{allNotes}) {
			if require.NoError(t, u.Err); u.CaughtUp {
				break
			}
		}
	})
}

// An absentSigner is a person who never looks at the prompt.
type absentSigner struct{ moot.Key }

func (absentSigner) SignEvent(ctx context.Context, _ *nostr.Event) error {
	<-ctx.Done()
	return ctx.Err()
}

func TestAWaitForTheSignerHoldsUpNoOtherSubscription(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, relaytest.StrfryWithLogin(), mootest.Raw("ana", 0, 1, "Hello"))
		client := connect(t, []string{r.URL}, relays.WithSigner(absentSigner{mootest.Key("ana")}))
		record(t, client, nostr.Filter{Kinds: []int{nostr.KindGiftWrap}, Tags: nostr.TagMap{"p": {mootest.Pub("ana")}}})
		time.Sleep(time.Second)
		assert.Equal(t, []string{"Hello"}, record(t, client, allNotes).after(time.Hour))
	})
}

func TestAPageOfNothingButHiddenEventsIsNotTheLast(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		tag := nostr.Tag{"t", "garden"}
		r := start(t, relaytest.Config{MaxEvents: 20, Login: relaytest.LoginOnDemand}, mootest.Raw("ana", 0, 1, "Hello", tag))
		for i := range 20 {
			r.Add(mootest.Raw("stranger", 1+i, nostr.KindGiftWrap, "", tag))
		}
		events, err := connect(t, []string{r.URL}).QuerySync(t.Context(), nostr.Filter{Tags: nostr.TagMap{"t": {"garden"}}})
		assert.True(t, len(events) == 1 || errors.Is(err, moot.ErrIncomplete), "%d events, and the error %v", len(events), err)
	})
}

func TestACrowdedSecondIsNotTakenFromAListThatIsCutShort(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, relaytest.Config{NIP77: true, MaxEvents: 20, MaxCompared: 40})
		for i := range 60 {
			r.Add(mootest.Raw("ana", 0, 1, fmt.Sprint(i)))
		}
		r.Add(mootest.Raw("ana", -1, 1, "older"))
		events, err := connect(t, []string{r.URL}).QuerySync(t.Context(), allNotes)
		assert.True(t, len(events) == 61 || errors.Is(err, moot.ErrIncomplete), "%d events, and the error %v", len(events), err)
	})
}

func TestALimitOfZeroHidesNothingFromAnotherFilter(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		r := start(t, relaytest.Config{}, mootest.Raw("ana", int(nostr.Now()-mootest.Epoch)-60, 1, "a minute old"))
		newOnly := notesBy("ana", "ben")
		newOnly.LimitZero = true
		assert.Equal(t, []string{"a minute old"}, record(t, connect(t, []string{r.URL}), newOnly, notesBy("ana")).after(time.Hour))
	})
}

// On the real clock, since a busy loop would stop a fake one.
func TestALimitOfZeroWithAPastUntilCatchesUp(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
	defer cancel()
	filter := nostr.Filter{Kinds: []int{1}, LimitZero: true, Until: new(nostr.Now() - 3600)}
	for u := range connect(t, []string{start(t, relaytest.Config{}).URL}).Follow(ctx, nostr.Filters{filter}) {
		if u.CaughtUp {
			return
		}
	}
	assert.Fail(t, "it did not catch up")
}
