package live

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/wire"
)

// An Admitter says which events a community's relay should store, as
// hierarchy.State and communikey.State do.
type Admitter interface {
	Admit(ev *nostr.Event) error
}

const (
	// longestVerdict is how long a policy waits for its view. strfry gives a plugin ten seconds.
	longestVerdict = 8 * time.Second
	// An admitted event usually reaches the view within echo. After neverStored, the
	// relay is taken to have refused it for a reason of its own.
	echo        = 2 * time.Second
	neverStored = time.Minute
)

// An admission is an event that a policy has admitted.
type admission struct {
	*nostr.Event
	at time.Time
}

// decides reports whether it may change who can write.
func (a admission) decides() bool { return !fetch.IsLeaf(a.Event) || a.Kind == nostr.KindReporting }

// Policy returns a write policy, in the form that Go relays take, that admits what
// the view's latest answer does. While there is no community to judge by, it refuses
// everything but what passes founding, which may be nil.
//
// What it has admitted counts for the next event at once, so an award or a ban need not
// come back from the relay first. It waits for the view's first load, and for a view that
// is catching up before it refuses anyone, for eight seconds or until ctx ends. If that
// is not enough, its message starts with "error:" and not "restricted:", and the author
// may try again.
func Policy[T Admitter](view *View[T], founding func(*nostr.Event) bool) func(context.Context, *nostr.Event) (reject bool, msg string) {
	p := &policy[T]{view: view, founding: founding, started: time.Now()}
	return func(ctx context.Context, ev *nostr.Event) (bool, string) {
		msg := p.check(ctx, ev)
		return msg != "", msg
	}
}

type policy[T Admitter] struct {
	view     *View[T]
	founding func(*nostr.Event) bool
	started  time.Time

	judging sync.Mutex // one event at a time, so that each is judged after those before it
	loaded  bool       // the view has had all that it could get
	// state is the value of base with the admissions in applied, and saves resolving those for each event.
	state   T
	base    *answer[T]
	applied []admission
	rigid   bool // the state takes no further events, so only the view can bring them
}

const notLoaded = "error: the community is not loaded yet"

// check returns why ev is refused, or "".
func (p *policy[T]) check(ctx context.Context, ev *nostr.Event) string {
	if err := moot.Verify(ev); err != nil {
		return "invalid: " + err.Error()
	}
	asked := time.Now()
	ctx, cancel := context.WithTimeout(ctx, longestVerdict)
	defer cancel()
	for {
		p.judging.Lock()
		msg, doubt, changed := p.judge(ev, asked)
		p.judging.Unlock()
		if doubt <= 0 {
			return msg
		}
		select {
		case <-changed:
		case <-time.After(doubt):
		case <-ctx.Done():
			return notLoaded
		case <-p.view.ctx.Done():
			return notLoaded
		}
	}
}

// judge judges by the latest answer. doubt is how long to wait for another, which may change a refusal.
func (p *policy[T]) judge(ev *nostr.Event, asked time.Time) (msg string, doubt time.Duration, changed <-chan struct{}) {
	a, admitted, changed := p.view.admissions()
	if a == nil {
		return notLoaded, longestVerdict, changed
	}
	p.loaded = p.loaded || a.usable
	switch msg = p.refusal(a, admitted, ev); {
	case msg == "" && (p.loaded || a.settled): // while every relay is down, the answer is still the best that is known
		p.view.admit(ev)
		return "", 0, nil
	case a.settled && !a.usable: // no wait would help, unless the relay is only starting too
		return notLoaded, longestVerdict - time.Since(p.started), changed
	case !a.usable:
		return notLoaded, longestVerdict, changed
	}
	// With such an event the loader may ask for more, which may admit this one.
	for _, ad := range admitted {
		if (ad.decides() || p.rigid) && !ad.at.After(asked) {
			doubt = echo - time.Since(ad.at)
		}
	}
	return msg, doubt, changed
}

func (p *policy[T]) refusal(a *answer[T], admitted []admission, ev *nostr.Event) string {
	if wire.IsNil(a.value) {
		if p.founding != nil && p.founding(ev) {
			return ""
		}
		return notLoaded
	}
	deciding := slices.DeleteFunc(slices.Clone(admitted), func(ad admission) bool { return !ad.decides() })
	if n := len(p.applied); a != p.base || n > len(deciding) || !slices.Equal(p.applied, deciding[:n]) {
		p.state, p.base, p.applied = a.value, a, nil
	}
	p.state, p.applied = p.with(deciding[len(p.applied):]), deciding
	err := p.state.Admit(ev)
	if err != nil && len(admitted) > len(deciding) { // it may be a reaction to one of those
		err = p.with(admitted).Admit(ev)
	}
	if err != nil {
		return "restricted: " + err.Error()
	}
	return ""
}

// with returns the state with more events, if it can take them.
func (p *policy[T]) with(more []admission) T {
	var events []*nostr.Event
	for _, ad := range more {
		events = append(events, ad.Event)
	}
	if events == nil {
		return p.state
	}
	state, ok := extended(p.state, events...)
	p.rigid = !ok
	return state
}

func (v *View[T]) admit(ev *nostr.Event) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.admitted = append(v.admitted, admission{wire.Clone(ev), time.Now()})
}

// admissions is latest, with the admitted events that the answer lacks.
func (v *View[T]) admissions() (*answer[T], []admission, <-chan struct{}) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.admitted = slices.DeleteFunc(v.admitted, func(ad admission) bool { return time.Since(ad.at) > neverStored })
	return v.answer, slices.Clone(v.admitted), v.changed
}
