package simulation

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

// The oracle sorts a story's events into those that must count, those that must
// not, and those that may, because nobody can tell whether the view saw them or has
// compared since. An answer is right if the loader gives it for some choice of the last.

// A memory is what a view's right answers prove that it has.
type memory struct {
	answer string          // the last one
	basis  []*nostr.Event  // the events that it surely came from
	shown  map[string]bool // the ids in it
	had    map[string]bool // what has been worked out from those
}

func (m *memory) forget() { *m = memory{had: map[string]bool{}} }

// has reports whether an earlier answer depended on the event. A view need not keep any other.
func (v *view) has(rec *record) bool {
	had, known := v.had[rec.ID]
	if i := slices.Index(v.basis, rec.Event); !known && i >= 0 {
		had = v.shown[rec.ID] || rec.role != noise && rec.role != flooded && v.resolve(v.basis) != v.resolve(without(v.basis, i))
		v.had[rec.ID] = had
	}
	return had
}

func (w *world) checkAnswers() {
	if w.program == nil || time.Since(w.stirred) < inFlight || w.aborted.Load() {
		return
	}
	w.ledger.survey(w.relays)
	for _, v := range w.views {
		answer, err := v.current()
		if !errors.Is(err, moot.ErrIncomplete) {
			w.checkAnswer(v, render(answer, err))
		} else if errors.Is(err, moot.ErrTooLarge) && !reflect.ValueOf(answer).IsNil() {
			v.checkHeld(idsIn(render(answer, nil)))
		}
	}
}

func (v *view) checkHeld(shown map[string]bool) {
	if v.limit > 0 && len(shown) > maxHeld*v.limit {
		v.failf("memory", "%s shows %d events with a limit of %d", v.name, len(shown), v.limit)
	}
}

func (w *world) checkAnswer(v *view, got string) {
	shown := idsIn(got)
	v.checkHeld(shown)
	var sure, open []*nostr.Event
	for _, rec := range v.story.records {
		switch must, may := w.counts(v, rec); {
		case must || may && shown[rec.ID]:
			sure = append(sure, rec.Event)
		case may && rec.role != noise && rec.role != flooded: // those matter only if they are shown
			open = append(open, rec.Event)
		}
	}
	if len(open) == 0 && got == v.answer && slices.Equal(sure, v.basis) {
		return
	}
	switch found, decided := v.explain(got, sure, open); {
	case !decided:
		w.logf("UNDECIDED: too many events may count for %s", v.name)
	case !found:
		invariant := "answer"
		if v.wasFull.Load() {
			invariant = "answer after overflow"
		}
		w.failf(invariant, "%s is complete and wrong: %s", v.name, w.difference(got, v.resolve(sure)))
		return
	}
	v.basis, v.shown, v.answer = sure, shown, got
	for id, had := range v.had {
		if !had || w.disk == nil { // without a store, what no longer counts may be forgotten
			delete(v.had, id)
		}
	}
}

// counts applies the rules for events that relays have, and have dropped.
func (w *world) counts(v *view, rec *record) (must, may bool) {
	if rec.held {
		// After a restart, a backdated event may wait for the first comparison.
		started := w.program.started
		waits := w.disk != nil && started.After(dawn) && !rec.late.IsZero() && !rec.late.After(started) && !w.hasCompared(started)
		return !waits || v.has(rec), true
	}
	mayDrop := !v.keepsDropped && rec.role != lasting && w.ledger.suspected.After(rec.lost.Add(-w.interval-recovery))
	if definition := w.ledger.byID[v.story.definition]; definition != nil && !definition.held && !definition.lost.After(rec.lost) {
		return v.has(rec) && (!mayDrop || definition.lost.Equal(rec.lost) && v.has(definition)), true
	}
	if !mayDrop {
		return v.has(rec), true
	}
	stillSuspect := slices.ContainsFunc(w.relays, func(r *relay) bool { return !r.withoutKind5.IsZero() && w.hasCompared(r.withoutKind5) })
	// What went in a great loss goes on counting, though only the rest may come back.
	spared := v.lossAt.Load() > 0 && !rec.lost.After(dawn.Add(time.Duration(v.lossAt.Load())))
	return false, spared || rec.role == authority || !stillSuspect || !w.hasCompared(rec.lost)
}

// hasCompared reports whether every view must have compared with every relay since a time.
func (w *world) hasCompared(since time.Time) bool {
	return w.faults == 0 && min(time.Since(since), time.Since(w.troubled)) >= w.interval+recovery
}

// explain looks for the open events that, with the sure ones, give an answer.
func (v *view) explain(got string, sure, open []*nostr.Event) (found, decided bool) {
	const mostTried = 10
	least := v.resolve(sure)
	if got == least || len(open) == 0 {
		return got == least, true
	}
	all := slices.Concat(open, sure)
	most := v.resolve(all)
	if got == most {
		return true, true
	}
	var matter, rest []*nostr.Event
	for i, ev := range open {
		if v.resolve(without(all, i)) != most || v.resolve(append(slices.Clip(sure), ev)) != least {
			matter = append(matter, ev)
		} else {
			rest = append(rest, ev)
		}
	}
	// The rest matter only together, if at all. Try them too where that is cheap.
	if len(open) <= mostTried {
		matter, rest = open, nil
	}
	if len(matter) > mostTried {
		return false, false
	}
	for choice := range 1 << len(matter) {
		events := slices.Clone(sure)
		for i, ev := range matter {
			if choice>>i&1 == 1 {
				events = append(events, ev)
			}
		}
		if v.resolve(events) == got || rest != nil && v.resolve(append(events, rest...)) == got {
			return true, true
		}
	}
	return false, true
}

func without(events []*nostr.Event, i int) []*nostr.Event {
	return slices.Concat(events[:i], events[i+1:])
}

func idsIn(answer string) map[string]bool {
	ids := map[string]bool{}
	for _, rest := range strings.Split(answer, `"id":"`)[1:] {
		id, _, _ := strings.Cut(rest, `"`)
		ids[id] = true
	}
	return ids
}

func (w *world) difference(got, want string) string {
	var parts []string
	list := func(verb string, these, those map[string]bool) {
		for id := range these {
			if rec := w.ledger.byID[id]; rec != nil && !those[id] {
				parts = append(parts, verb+describe(rec.Event)+map[bool]string{true: " on a relay", false: " on no relay"}[rec.held])
			}
		}
	}
	list("has ", idsIn(got), idsIn(want))
	list("lacks ", idsIn(want), idsIn(got))
	if slices.Sort(parts); parts != nil {
		return strings.Join(parts[:min(len(parts), 5)], "; ")
	}
	same := 0
	for same < min(len(got), len(want)) && got[same] == want[same] {
		same++
	}
	around := func(s string) string { return s[max(0, same-60):min(len(s), same+120)] }
	return "got " + around(got) + ", want " + around(want)
}
