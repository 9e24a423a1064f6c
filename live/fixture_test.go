package live_test

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
	"github.com/nostrmoot/moot/store"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// A garden is a community whose events are a second apart.
type garden struct {
	hierarchy.Community
	events []*nostr.Event
	clock  int
	loads  atomic.Int64
}

func member(i int) string { return fmt.Sprint("member ", i) }

// gardens keeps one of each size, since signing is slow.
var gardens sync.Map

func newGarden(members, posts int) *garden {
	size := [2]int{members, posts}
	kept, ok := gardens.Load(size)
	if !ok {
		kept, _ = gardens.LoadOrStore(size, plantGarden(members, posts))
	}
	g := kept.(*garden)
	return &garden{Community: g.Community, events: slices.Clone(g.events), clock: g.clock}
}

func plantGarden(members, posts int) *garden {
	f := mootest.Must(hierarchy.Found(context.Background(), mootest.Key("founder"), hierarchy.Community{Slug: "garden", Name: "Garden"},
		[]hierarchy.Badge{{Name: "Gardener"}}, moot.At(mootest.Epoch)))
	g := &garden{Community: f.Community, events: f.Events}
	for i := range members {
		g.events = append(g.events, g.award(member(i)))
	}
	for i := range posts {
		g.events = append(g.events, g.post(member(i%members)))
	}
	return g
}

func (g *garden) sign(who string, m moot.Model) *nostr.Event {
	g.clock++
	return mootest.Sign(who, g.clock, m)
}

func (g *garden) award(who string) *nostr.Event {
	return g.sign("founder", g.Award(1, mootest.Pub(who)))
}

func (g *garden) post(who string) *nostr.Event {
	return g.sign(who, hierarchy.Post{Community: g.Address(), Content: "Shall we dig the north bed on Saturday, if the rain holds off?"})
}

func (g *garden) ban(who string) *nostr.Event {
	return g.sign("founder", hierarchy.MemberBan{Community: g.Address(), Offender: mootest.Pub(who)})
}

func (g *garden) load(ctx context.Context, src moot.Source) (*hierarchy.State, error) {
	g.loads.Add(1)
	return hierarchy.Load(ctx, src, g.Address())
}

// network holds the relays of the tests that run in a bubble.
var network relaytest.Network

func start(tb testing.TB, config relaytest.Config, events ...*nostr.Event) *relaytest.Relay {
	begin := relaytest.Start
	if mootest.InBubble(tb) {
		begin = network.Start
	}
	r := begin(config, events...)
	tb.Cleanup(r.Close)
	return r
}

func connect(tb testing.TB, urls ...string) *relays.Client {
	var opts []relays.Option
	if mootest.InBubble(tb) {
		opts = append(opts, relays.WithDialer(network.Dial))
	}
	client := mootest.Must(relays.New(urls, opts...))
	tb.Cleanup(func() { _ = client.Close() })
	return client
}

func openStore(tb testing.TB) *store.Store {
	db := mootest.Must(store.Open(filepath.Join(tb.TempDir(), "events.db")))
	tb.Cleanup(func() { require.NoError(tb, db.Close()) })
	return db
}

func watch[T any](tb testing.TB, client *relays.Client, load func(context.Context, moot.Source) (T, error), opts ...live.Option) *live.View[T] {
	view := mootest.Must(live.Watch(tb.Context(), client, load, opts...))
	tb.Cleanup(func() { require.NoError(tb, view.Close()) })
	return view
}

// until returns the first complete answer that passes the test.
func until[T any](tb testing.TB, view *live.View[T], test func(T) bool) T {
	tb.Helper()
	ctx, cancel := context.WithTimeout(tb.Context(), 50*time.Second) // before a view loads again unasked
	defer cancel()
	for value, err := range view.Updates(ctx) {
		if err == nil && test(value) {
			return value
		}
	}
	value, err := view.Current()
	require.Fail(tb, "the view did not come to the answer", "its error is %v", err)
	return value
}

func posts(n int) func(*hierarchy.State) bool {
	return func(s *hierarchy.State) bool { return len(s.Feed()) == n }
}
