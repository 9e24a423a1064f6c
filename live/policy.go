package live

import (
	"context"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/sync/wait"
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
	p := &policy[T]{view: view, founding: founding, judging: make(wait.Lock, 1)}
	return func(ctx context.Context, ev *nostr.Event) (bool, string) {
		msg := p.check(ctx, ev)
		return msg != "", msg
	}
}

type policy[T Admitter] struct {
	view     *View[T]
	founding func(*nostr.Event) bool

	judging wait.Lock // one event at a time, so that each is judged after those before it
	loaded  bool      // the view has had all that it could get
	// state is the value of base with the admissions in applied, and saves resolving those for each event.
	state   T
	base    *answer[T]
	applied []admission
}

const notLoaded = "error: the community is not loaded yet"

// check returns why ev is refused, or "".
func (p *policy[T]) check(ctx context.Context, ev *nostr.Event) (msg string) {
	if err := moot.Verify(ev); err != nil {
		return "invalid: " + err.Error()
	}
	began, msg := time.Now(), notLoaded
	patient, cancel := context.WithTimeout(ctx, longestVerdict)
	defer cancel()
	for {
		var changed <-chan struct{}
		var sureAt time.Time
		p.judging.Lock()
		msg, sureAt, changed = p.judge(ev, began)
		p.judging.Unlock()
		if !time.Now().Before(sureAt) {
			return msg
		}
		select {
		case <-changed:
		case <-time.After(time.Until(sureAt)):
		case <-patient.Done():
			return msg
		case <-p.view.ctx.Done():
			return msg
		}
	}
}

// judge judges by the latest answer. A refusal may change until sureAt, or with the next answer.
func (p *policy[T]) judge(ev *nostr.Event, asked time.Time) (msg string, sureAt time.Time, changed <-chan struct{}) {
	a, admitted, changed := p.view.admissions()
	never := asked.Add(2 * longestVerdict)
	if a == nil {
		return notLoaded, never, changed
	}
	// While every relay is down, an incomplete answer is still the best that is known.
	p.loaded = p.loaded || a.usable
	switch msg = p.refusal(a, admitted, ev); {
	case msg == "" && (p.loaded || a.settled):
		p.view.admit(ev)
		return "", asked, nil
	case msg == "" || !a.usable:
		return notLoaded, never, changed
	}
	// With such an event the loader may ask for more, which may admit this one.
	for _, ad := range admitted {
		if ad.decides() && !ad.at.After(asked) {
			sureAt = ad.at.Add(echo)
		}
	}
	return msg, sureAt, changed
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
	p.state, p.applied = extended(p.state, deciding[len(p.applied):]), deciding
	err := p.state.Admit(ev)
	if err != nil && len(admitted) > len(deciding) { // it may be a reaction to one of those
		err = extended(p.state, admitted).Admit(ev)
	}
	if err != nil {
		return "restricted: " + err.Error()
	}
	return ""
}

// extended returns the state with more events, if it can take them.
func extended[T any](state T, more []admission) T {
	old, ok := any(state).(extensible[T])
	if !ok || len(more) == 0 {
		return state
	}
	var events []*nostr.Event
	for _, ad := range more {
		events = append(events, ad.Event)
	}
	if next, err := old.With(events...); err == nil {
		return next
	}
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
