package simulation

import (
	"bytes"
	"errors"
	"regexp"
	"runtime"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

// settle ends the faults, and checks that everything comes right in time.
func (w *world) settle() {
	if w.aborted.Load() {
		return
	}
	w.countGoroutines()
	for len(w.timers) > 0 && !w.aborted.Load() {
		w.pass(max(time.Until(w.timers[0].at), time.Second))
	}
	if w.oneIn(3) {
		w.bringBack()
	}
	w.logf("the faults are over")
	w.pass(recovery)
	if w.stuck() != nil && slices.ContainsFunc(w.views, func(v *view) bool { return v.wasFull.Load() }) {
		w.pass(recoveryWhenFull - recovery)
	}
	if w.stuck() != nil && w.signer.hasDeclined() {
		w.pass(recoveryOfLogin)
	}
	if w.aborted.Load() {
		return
	}
	if v := w.stuck(); v != nil {
		_, err := v.current()
		w.failf("recovery", "%s: %v", v.name, err)
	}
	w.checkBot()
	w.program.subscription.check(w.relays, w.signer.hasDeclined())

	if w.oneIn(8) || w.awaitsComparison() {
		before := w.countGoroutines()
		w.pass(w.interval + time.Minute)
		if after := w.countGoroutines(); after > before+maxGoroutineGrowth*len(w.relays) {
			w.failf("goroutines", "%d have grown to %d while nothing happened", before, after)
		}
	}
}

// awaitsComparison reports whether the next one may change an answer.
func (w *world) awaitsComparison() bool {
	return slices.ContainsFunc(w.relays, func(r *relay) bool { return !r.withoutKind5.IsZero() }) &&
		slices.ContainsFunc(w.views, func(v *view) bool {
			return slices.ContainsFunc(v.story.records, func(rec *record) bool { return !rec.held && (v.shown[rec.ID] || v.wasFull.Load()) })
		})
}

// bringBack gives one relay all that has been lost.
func (w *world) bringBack() {
	r := pick(w, w.relays)
	w.logf("%s imports every event", r.name)
	for _, s := range w.stories {
		for _, rec := range s.records {
			r.Add(rec.Event)
		}
	}
	r.HangUp()
	w.trouble()
}

// stuck returns a view that is incomplete without a reason, or nil.
func (w *world) stuck() *view {
	for _, v := range w.views {
		if w.aborted.Load() {
			break
		}
		_, err := v.current()
		isFull := errors.Is(err, moot.ErrTooLarge) && v.limit > 0 && w.size(v) >= v.limit
		if errors.Is(err, moot.ErrIncomplete) && !isFull && !v.story.isLost() {
			return v
		}
	}
	return nil
}

// size is the most that a view can need to hold.
func (w *world) size(v *view) (n int) {
	for _, rec := range v.story.records {
		if _, may := w.counts(v, rec); may && rec.role != noise {
			n++
		}
	}
	return n
}

// isLost reports whether the relays may lack, as a view sees it, the story's definition or most of its events.
func (s *story) isLost() bool {
	var lost []*record
	for _, rec := range s.records {
		if rec.held || rec.role == noise || s.isSuperseded(rec.Event) {
			continue
		}
		if rec.ID == s.definition || s.definition == "" && rec.role == authority {
			return true
		}
		lost = append(lost, rec)
	}
	// A view may have missed a flood, and holds only some of the rest, so a third is enough.
	return slices.ContainsFunc(lost, func(last *record) bool {
		kept := 0
		for _, rec := range s.records {
			if rec.held && rec.role != noise && rec.role != flooded && !rec.born.After(last.lost) {
				kept++
			}
		}
		return 2*len(lost) >= kept
	})
}

// isSuperseded reports whether a relay holds the event's deletion or a later version.
func (s *story) isSuperseded(ev *nostr.Event) bool {
	address := moot.AddressOf(ev)
	return slices.ContainsFunc(s.records, func(rec *record) bool {
		return rec.held && (rec.Kind == moot.KindDeletion && rec.Tags.FindWithValue("e", ev.ID) != nil ||
			!address.IsZero() && rec.Kind == ev.Kind && rec.CreatedAt >= ev.CreatedAt && moot.AddressOf(rec.Event) == address)
	})
}

var bubblePattern = regexp.MustCompile(`synctest bubble \d+\b.`)

// countGoroutines counts only this seed's, whose traces name the same bubble as the first.
func (w *world) countGoroutines() int {
	all := stacks()
	n := bytes.Count(all, bubblePattern.Find(all))
	if n > maxGoroutines*len(w.relays) {
		w.failf("goroutines", "%d for %d relays", n, len(w.relays))
	}
	return n
}

func stacks() []byte {
	for size := 1 << 20; ; size *= 4 {
		buffer := make([]byte, size)
		if n := runtime.Stack(buffer, true); n < size {
			return buffer[:n]
		}
	}
}
