package simulation

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// A script is a short story that is signed once for all seeds.
type script struct {
	events  []*nostr.Event
	loaders []loader
}

func (s *script) add(ev *nostr.Event) *nostr.Event {
	s.events = append(s.events, ev)
	return ev
}

func (s *script) sign(who string, m moot.Model) *nostr.Event {
	return s.add(mootest.Sign(who, len(s.events), m))
}

// scripted tells some of a script at once and the rest bit by bit, with deletions.
func (w *world) scripted(from *script) *story {
	s, rest := &story{name: "script", loaders: from.loaders}, from.events
	tell := func() *nostr.Event {
		ev, r := rest[0], content
		if rest = rest[1:]; !moot.AddressOf(ev).IsZero() || ev.Kind == nostr.KindLabel {
			r = authority
		}
		return w.ledger.add(s, r, ev)
	}
	for keep := w.random.IntN(min(len(rest), 5)); len(rest) > keep; {
		tell()
	}
	s.next = func() *nostr.Event {
		if len(rest) > 0 && !w.oneIn(4) {
			return tell()
		}
		return w.remove(s, func(*record) bool { return true })
	}
	return s
}

type load[T any] = func(context.Context, moot.Source, ...moot.Option) (T, error)

// fixed stops the loader's clock. Some answers change with it, and a view may lag by a minute.
func fixed[T any](name string, l load[T], opts ...moot.Option) loader {
	return loads(name, l, append(opts, moot.At(dawn))...)
}

func with1[T, A any](l func(context.Context, moot.Source, A, ...moot.Option) (T, error), a A) load[T] {
	return func(ctx context.Context, src moot.Source, opts ...moot.Option) (T, error) {
		return l(ctx, src, a, opts...)
	}
}

func with2[T, A, B any](l func(context.Context, moot.Source, A, B, ...moot.Option) (T, error), a A, b B) load[T] {
	return func(ctx context.Context, src moot.Source, opts ...moot.Option) (T, error) {
		return l(ctx, src, a, b, opts...)
	}
}

func with3[T, A, B, C any](l func(context.Context, moot.Source, A, B, C, ...moot.Option) (T, error), a A, b B, c C) load[T] {
	return func(ctx context.Context, src moot.Source, opts ...moot.Option) (T, error) {
		return l(ctx, src, a, b, c, opts...)
	}
}

func TestNoLoaderIsLeftOut(t *testing.T) {
	tried := map[string]bool{}
	for _, s := range scripts() {
		for _, l := range s.loaders {
			tried[l.name] = true
			assert.NotEqual(t, l.resolve(nil), l.resolve(s.events), "%s finds nothing in its script", l.name)
		}
	}
	listing := mootest.Must(os.ReadFile("../../../api.txt"))
	loaders := regexp.MustCompile(`(?m)(\w+): func (\w+)\(context.Context, moot.Source`).FindAllSubmatch(listing, -1)
	require.NotEmpty(t, loaders)
	for _, l := range loaders {
		name := fmt.Sprintf("%s.%s", l[1], l[2])
		assert.True(t, tried[name], "%s is in no script", name)
	}
}
