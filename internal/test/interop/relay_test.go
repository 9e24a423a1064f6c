package interop

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"math/rand/v2"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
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

func TestMain(m *testing.M) {
	if flag.Parse(); flag.Lookup("test.bench").Value.String() == "" {
		debug.SetGCPercent(400) // the stories make much garbage and keep little
	}
	m.Run()
}

// A story gathers events to publish. Several share each second, so that pages end inside one.
type story struct {
	events []*nostr.Event
}

func (s *story) clock() int { return len(s.events) / 3 }

func (s *story) add(ev *nostr.Event) *nostr.Event {
	s.events = append(s.events, ev)
	return ev
}

func (s *story) sign(who string, m moot.Model) *nostr.Event {
	return s.add(mootest.Sign(who, s.clock(), m))
}

// remove deletes by id alone: the outside relay misreads an address with a colon in its "d".
func (s *story) remove(who string, ev *nostr.Event) {
	s.sign(who, moot.Deletion{IDs: []string{ev.ID}, Kinds: []int{ev.Kind}})
}

// many is past the largest page of any preset, and so past their other limits.
const many = 1050

var pub = mootest.Pub

// now is the clock of every load.
var now = moot.At(mootest.Epoch + 3600)

// everywhere requires of load the answer that it gives from memory, which it
// returns: on every preset, on random limits, and through the outside relay.
func everywhere[T any](t *testing.T, s *story, load func(context.Context, moot.Source) T) T {
	t.Helper()
	want := load(t.Context(), moot.NewMemorySource(s.events...))
	wanted := text(want)
	for _, config := range relaytest.Presets() {
		t.Run(config.Name, func(t *testing.T) {
			t.Parallel()
			mootest.Bubble(t, func(t *testing.T) {
				config.RateLimit.Period /= 300
				requireSame(t, wanted, text(load(t.Context(), connect(t, start(t, config, s.events)))))
			})
		})
	}
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint("random limits ", seed), func(t *testing.T) {
			t.Parallel()
			mootest.Bubble(t, func(t *testing.T) {
				random := rand.New(rand.NewPCG(seed, uint64(len(s.events))))
				// Each relay lacks events that the other has.
				var held [2][]*nostr.Event
				for _, ev := range s.events {
					where := random.IntN(4)
					for i := range held {
						if where == i || where > 1 {
							held[i] = append(held[i], ev)
						}
					}
				}
				a, b := randomLimits(random), randomLimits(random)
				got, err := attempt(func() T { return load(t.Context(), connect(t, start(t, a, held[0]), start(t, b, held[1]))) })
				if err != nil {
					require.ErrorIs(t, err, moot.ErrIncomplete)
					t.Log(err)
					return
				}
				requireSame(t, wanted, text(got), "%+v\n%+v", a, b)
			})
		})
	}
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint("live ", seed), func(t *testing.T) {
			t.Parallel()
			mootest.Bubble(t, func(t *testing.T) { staysCurrent(t, s, seed, load) })
		})
	}
	t.Run("offline", func(t *testing.T) {
		t.Parallel()
		db := openStore(t)
		require.NoError(t, db.Save(t.Context(), s.events...))
		requireSame(t, wanted, text(load(t.Context(), db)))
	})
	t.Run("outside relay", func(t *testing.T) {
		client := connect(t, outsideRelay(t))
		for _, ev := range s.events {
			_, err := client.Publish(t.Context(), ev)
			require.NoError(t, err, "kind %d", ev.Kind)
		}
		requireSame(t, wanted, text(load(t.Context(), client)))
	})
	t.Run("pruned", func(t *testing.T) { withstandsPruning(t, s, load) })
	t.Run("damaged", func(t *testing.T) { withstandsDamage(t, s, load) })
	return want
}

var seeds = flag.Int("seeds", 2, "how many sets of random limits, and of live histories, to try for each story")

func randomLimits(random *rand.Rand) relaytest.Config {
	limit := func(least, most int) int { return random.IntN(2) * (least + random.IntN(most-least)) }
	return relaytest.Config{
		MaxEvents: 10 + random.IntN(200), MaxLimit: limit(50, 900), MaxIDs: limit(10, 200), MaxAuthors: limit(10, 200), MaxKinds: limit(1, 6),
		MaxTagValues: limit(8, 90), MaxValueLength: limit(255, 300), MaxFilters: limit(1, 3), MaxSubscriptions: limit(1, 5), MaxMessageLength: limit(3000, 16_000),
		Refusal: relaytest.Refusal(random.IntN(3)), Login: relaytest.Login(random.IntN(4)), NoLoginOK: random.IntN(4) == 0,
		RateLimit: relaytest.RateLimit{Burst: 150, Refill: 100, Period: time.Duration(limit(20, 100)) * time.Millisecond, Refusal: relaytest.Refusal(random.IntN(3))},
		Greeting:  []string{"", "Welcome!", "Spammers get blocked."}[random.IntN(3)], NIP11: random.IntN(3) == 0, NIP67: random.IntN(3) == 0,
	}
}

// attempt catches a loader's error, which arrives as a panic of mootest.Must.
func attempt[T any](load func() T) (answer T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = cause.(error)
		}
	}()
	return load(), nil
}

// network holds the relays of the tests that run in a bubble.
var network relaytest.Network

func start(t *testing.T, config relaytest.Config, events []*nostr.Event) string {
	return startRelay(t, config, events).URL
}

func startRelay(t *testing.T, config relaytest.Config, events []*nostr.Event) *relaytest.Relay {
	begin := relaytest.Start
	if mootest.InBubble(t) {
		begin = network.Start
	}
	relay := begin(config, events...)
	t.Cleanup(relay.Close)
	return relay
}

// connect logs in as the one key that reads private messages in the stories.
func connect(t *testing.T, urls ...string) *relays.Client {
	opts := []relays.Option{relays.WithSigner(mootest.Key("addressee"))}
	if mootest.InBubble(t) {
		opts = append(opts, relays.WithDialer(network.Dial))
	}
	client := mootest.Must(relays.New(urls, opts...))
	t.Cleanup(func() { _ = client.Close() })
	return client
}

func TestNoLoaderIsLeftOut(t *testing.T) {
	tried := map[string]bool{}
	for _, path := range mootest.Must(filepath.Glob("*_test.go")) {
		ast.Inspect(mootest.Must(parser.ParseFile(token.NewFileSet(), path, nil, 0)), func(node ast.Node) bool {
			if call, ok := node.(*ast.CallExpr); ok && types.ExprString(call.Fun) == "everywhere" {
				for inner := range ast.Preorder(call) {
					if call, ok := inner.(*ast.CallExpr); ok {
						tried[types.ExprString(call.Fun)] = true
					}
				}
			}
			return true
		})
	}
	// A loader is any exported function that takes a context and a source.
	listing := mootest.Must(os.ReadFile("../../../api.txt"))
	loaders := regexp.MustCompile(`(?m)(\w+): func (\w+)\(context.Context, moot.Source`).FindAllSubmatch(listing, -1)
	require.NotEmpty(t, loaders)
	for _, loader := range loaders {
		name := fmt.Sprintf("%s.%s", loader[1], loader[2])
		assert.True(t, tried[name], "%s is in no call of everywhere", name)
	}
}

// text leaves out what is unexported, which is the events ignored: a relay drops some of those itself.
func text[T any](answer T) string { return string(mootest.Must(json.Marshal(answer))) }

// requireSame compares two texts. It indents only those that differ, since that is slow.
func requireSame(t *testing.T, want, got string, msgAndArgs ...any) {
	t.Helper()
	if want != got {
		require.Equal(t, indent(want), indent(got), msgAndArgs...)
		require.Equal(t, want, got, msgAndArgs...)
	}
}

// indent leaves alone what is not JSON, such as an error.
func indent(s string) string {
	var indented bytes.Buffer
	if json.Indent(&indented, []byte(s), "", " ") != nil {
		return s
	}
	return indented.String()
}

func outsideRelay(t *testing.T) string {
	t.Helper()
	address := os.Getenv("MOOT_RELAY")
	if address == "" {
		t.Skip("set MOOT_RELAY to the URL of an empty relay on loopback")
	}
	u, err := url.Parse(address)
	require.NoError(t, err)
	require.True(t, net.ParseIP(u.Hostname()).IsLoopback(), "MOOT_RELAY must be a loopback address")
	return address
}
