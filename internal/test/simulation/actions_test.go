package simulation

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"
)

// chooseActions returns what can happen in this seed, each as often as it is likely.
// A seed leaves some out, since one fault often repairs what another has done.
func (w *world) chooseActions() (actions []func()) {
	onRelay := func(act func(*relay)) func() { return func() { act(pick(w, w.relays)) } }
	for _, a := range []struct {
		weight int
		always bool
		do     func()
	}{
		{4, true, func() { w.tell(w.stories[0]) }},
		{8, true, func() { w.tell(pick(w, w.stories)) }},
		{2, true, w.publishThroughView},
		{1, true, w.wait},
		{1, true, onRelay(w.probeBot)},
		{1, false, w.restore},
		{1, false, w.move},
		{1, false, w.overlapBots},
		{4, false, func() { w.flood(pick(w, w.stories)) }},
		{6, false, onRelay(w.breakRelay)},
		{3, false, onRelay(w.cut)},
		{5, false, onRelay(w.lose)},
		{2, false, w.restart},
		{2, false, w.fillDisk},
		{2, false, w.upsetSigner},
	} {
		if a.always || w.random.IntN(5) < 3 {
			actions = append(actions, slices.Repeat([]func(){a.do}, a.weight)...)
		}
	}
	return actions
}

func (w *world) spell() time.Duration {
	if w.oneIn(3) {
		return w.between(time.Second, time.Minute)
	}
	return w.between(time.Minute, 6*time.Minute+w.length/12)
}

// send gives events to every relay or to some. Their authors can reach a relay that the program cannot.
func (w *world) send(what string, events ...*nostr.Event) {
	var names []string
	all, one := !w.oneIn(3), pick(w, w.relays)
	for _, r := range w.relays {
		if w.oneIn(3) || all || r == one {
			r.Publish(events...)
			names = append(names, r.name)
		}
	}
	w.logf("%s, to %v", what, names)
	w.stir()
}

func (w *world) tell(s *story) {
	if ev := s.next(); ev != nil {
		w.send(describe(ev), ev)
	}
}

func (w *world) flood(s *story) {
	if s.flood != nil && s.floods < 2 {
		s.floods++
		what, events := s.flood(pick(w, []int{20, 35, 35, 50, 50, 110}))
		w.send(fmt.Sprintf("a flood in the %s: %d %s", s.name, len(events), what), events...)
	}
}

func (w *world) publishThroughView() {
	v := pick(w, w.views)
	if w.program == nil {
		return
	}
	if ev := v.story.next(); ev != nil {
		w.call("Publish of "+describe(ev), func(ctx context.Context) error {
			_, err := v.Publish(ctx, ev)
			return err
		})
		w.stir()
	}
}

func (w *world) wait() {
	if v := pick(w, w.views); w.program != nil {
		w.call("Wait for "+v.name, v.wait)
	}
}

// call checks that a call ends with its context.
func (w *world) call(what string, do func(context.Context) error) {
	patience := w.between(time.Second, 40*time.Second)
	ctx, cancel := context.WithTimeout(context.WithValue(context.Background(), userCall{}, true), patience)
	defer cancel()
	done := make(chan error, 1)
	go func() { done <- do(ctx) }()
	select {
	case err := <-done:
		w.logf("%s: %v", what, err)
	case <-time.After(patience + callOverrun):
		w.failf("context", "%s outlives its context", what)
	}
}

func (w *world) breakRelay(r *relay) {
	if r.state() != well {
		return
	}
	how, d := pick(w, failures), w.spell()
	w.logf("%s %s for %v", r.name, how, d)
	r.fail(how)
	if w.oneIn(2) {
		w.logf("%s hangs up", r.name)
		r.HangUp()
	}
	w.fault(d, func() {
		w.logf("%s is well", r.name)
		r.heal()
		r.troubled = time.Now()
	})
}

func (w *world) cut(r *relay) {
	if w.oneIn(2) {
		w.logf("%s hangs up", r.name)
		r.HangUp()
	} else {
		spared := w.random.IntN(3)
		w.logf("the links to %s go half-open, but for the %d newest", r.name, spared)
		r.sever(spared)
	}
	r.troubled = time.Now()
	w.trouble()
	for range w.random.IntN(2) * 12 { // before the program can have noticed
		w.tell(w.stories[0])
		w.pass(time.Second)
	}
}

// lose makes a relay prune, be wiped, or go back to its last backup.
func (w *world) lose(r *relay) {
	held := r.Events()
	switch w.random.IntN(5) {
	case 0:
		w.logf("%s is backed up", r.name)
		r.backup = held
		return
	case 1:
		w.logf("%s prunes its oldest %d events", r.name, len(held)/5)
		r.Remove(held[len(held)-len(held)/5:]...)
	case 2:
		for _, ev := range held {
			if mix(w.seed, ev)%12 == 0 {
				w.logf("%s prunes %s", r.name, describe(ev))
				r.Remove(ev)
			}
		}
	case 3:
		w.logf("%s is wiped", r.name)
		r.backup = held
		r.Remove(held...)
		r.HangUp()
	default:
		w.logf("%s is restored from its backup", r.name)
		r.Remove(slices.DeleteFunc(held, func(ev *nostr.Event) bool { return slices.Contains(r.backup, ev) })...)
		r.Add(r.backup...)
		r.HangUp()
	}
	r.troubled = time.Now()
	w.trouble()
}

// mix stands in for a random number where the events, such as gift wraps, differ
// from run to run, and so must not use up the seed's.
func mix(seed int, ev *nostr.Event) int {
	return seed + int(time.Since(dawn).Seconds()) + int(ev.ID[0])*7 + int(ev.ID[1])
}

func (w *world) restart() {
	if w.program != nil {
		w.stop()
		w.fault(w.spell()/2, w.start)
	}
}

func (w *world) fillDisk() {
	if w.disk != nil && !w.disk.full.Swap(true) {
		w.logf("the disk fills")
		w.fault(w.spell(), func() {
			w.logf("the disk has room")
			w.disk.full.Store(false)
		})
	}
}

func (w *world) upsetSigner() {
	mood, name := &w.signer.slow, "is slow"
	if w.oneIn(2) {
		mood, name = &w.signer.declines, "declines"
	}
	if !mood.Swap(true) {
		w.logf("the signer %s", name)
		w.fault(2*w.spell(), func() {
			w.logf("the signer no longer %s", name)
			mood.Store(false)
		})
	}
}
