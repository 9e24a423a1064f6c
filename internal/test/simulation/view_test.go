package simulation

import (
	"context"
	"encoding/json"
	"errors"
	"iter"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays"
)

// A loader is one of the library's, with its arguments.
type loader struct {
	name    string
	resolve func([]*nostr.Event) string
	watch   func(*relays.Client, []live.Option) handle
}

// loads keeps the loader's own type, since a view treats some results specially.
func loads[T any](name string, load func(context.Context, moot.Source, ...moot.Option) (T, error), opts ...moot.Option) loader {
	return loader{
		name: name,
		resolve: func(events []*nostr.Event) string {
			return render(load(context.Background(), moot.NewMemorySource(events...), append([]moot.Option{moot.AssumeVerified()}, opts...)...))
		},
		watch: func(client *relays.Client, options []live.Option) handle {
			return typed[T]{mootest.Must(live.Watch(context.Background(), client, func(ctx context.Context, src moot.Source) (T, error) {
				return load(ctx, src, opts...)
			}, options...))}
		},
	}
}

// render leaves out the events ignored, since relays and views may drop those.
func render(answer any, err error) string {
	if err != nil {
		return err.Error()
	}
	switch s := answer.(type) {
	case *hierarchy.State:
		answer = []any{s, s.Members(), s.Bans(), s.Feed()}
	case *communikey.State:
		answer = []any{s, s.MemberBans(), s.ContentBans(), s.Feed()}
	}
	return string(mootest.Must(json.Marshal(answer)))
}

// A handle is a live.View of any type.
type handle interface {
	Publish(context.Context, *nostr.Event) ([]relays.Verdict, error)
	Events() []*nostr.Event
	Close() error
	current() (any, error)
	wait(context.Context) error
	updates(context.Context) iter.Seq2[any, error]
}

type typed[T any] struct{ *live.View[T] }

func (v typed[T]) current() (any, error) { return v.Current() }

func (v typed[T]) wait(ctx context.Context) error {
	_, err := v.Wait(ctx)
	return err
}

func (v typed[T]) updates(ctx context.Context) iter.Seq2[any, error] {
	return func(yield func(any, error) bool) {
		for answer, err := range v.Updates(ctx) {
			if !yield(answer, err) {
				return
			}
		}
	}
}

// A view is a loader that the program watches, and what is known of it across restarts.
type view struct {
	loader
	handle
	*history
	memory
	story        *story
	limit        int // zero for the default
	keepsDropped bool

	wasFull atomic.Bool
	lossAt  atomic.Int64            // when it last told of a great loss, in nanoseconds after dawn
	bans    map[string]*nostr.Event // by id, those that an answer has applied; observe's while it runs
}

func (w *world) addView(s *story) {
	v := &view{loader: pick(w, s.loaders), history: w.history, story: s, keepsDropped: w.oneIn(8), bans: map[string]*nostr.Event{}}
	if v.forget(); s.flood != nil && w.oneIn(2) {
		v.limit = 15 + w.random.IntN(25)
	}
	w.logf("a view of %s, limit: %d, keeps dropped events: %t", v.name, v.limit, v.keepsDropped)
	w.views = append(w.views, v)
}

// observe checks every answer, complete or not.
func (v *view) observe(ctx context.Context) {
	for answer, err := range v.updates(ctx) {
		if v.limit > 0 && errors.Is(err, moot.ErrTooLarge) && !v.wasFull.Swap(true) {
			v.logf("%s is full", v.name)
		}
		// The error's text has only the first gap.
		if e, ok := errors.AsType[*moot.IncompleteError](err); ok && strings.Contains(errors.Join(e.Unwrap()...).Error(), "the relays have lost") {
			v.lossAt.Store(int64(time.Since(dawn)))
		}
		if bans, ok := bansIn(answer); ok {
			v.checkBans(bans, err)
		}
	}
}

func (v *view) checkBans(bans []*nostr.Event, err error) {
	banned := map[string]bool{}
	for _, ban := range bans {
		v.bans[ban.ID], banned[offender(ban)] = ban, true
	}
	for _, ban := range v.bans {
		if !banned[offender(ban)] && !v.story.mayLift(ban) {
			v.failf("ban", "%s has lifted %s, with the error %v", v.name, describe(ban), err)
		}
	}
}

// bansIn returns the bans of members, and false if the answer is no community.
func bansIn(answer any) (bans []*nostr.Event, ok bool) {
	if s, _ := answer.(*hierarchy.State); s != nil {
		for _, ban := range s.Bans() {
			if ban.Tags.Find("e") == nil {
				bans = append(bans, ban)
			}
		}
		return bans, true
	}
	if s, _ := answer.(*communikey.State); s != nil {
		for _, ban := range s.MemberBans() {
			bans = append(bans, ban.Event)
		}
		return bans, true
	}
	return nil, false
}

func offender(ban *nostr.Event) string { return ban.Tags.Find("p")[1] }
