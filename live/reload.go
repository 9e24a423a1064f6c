package live

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/wait"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

const (
	// The pause between loads doubles while events keep coming, so that a burst causes few.
	shortestPause = 20 * time.Millisecond
	longestPause  = time.Second
	// refresh is for what depends on the clock in ways that no event's tags show.
	refresh = time.Minute
)

// extended returns a value with further events, if it has a With method as hierarchy.State
// does, which costs less than a load. T may be an interface that does not list that method.
func extended[T any](value T, events ...*nostr.Event) (T, bool) {
	if wire.IsNil(value) {
		return value, false
	}
	self := reflect.ValueOf(value)
	with := self.MethodByName("With")
	in, out := []reflect.Type{reflect.TypeOf(events)}, []reflect.Type{self.Type(), reflect.TypeFor[error]()}
	if !with.IsValid() || with.Type() != reflect.FuncOf(in, out, true) {
		return value, false
	}
	result := with.CallSlice([]reflect.Value{reflect.ValueOf(events)})
	if !result[1].IsNil() {
		return value, false
	}
	return result[0].Interface().(T), true
}

// A reloader is the state of the goroutine that makes a view's answers.
type reloader[T any] struct {
	*View[T]
	plaintexts model.Plaintexts

	value  T
	err    error // the loader's own
	isLeaf func(*nostr.Event) bool
	covers int
	basis  page.Basis
	added  []*nostr.Event
	retry  wait.Backoff
	dueAt  time.Time // of the next load, if nothing happens
	isNew  bool      // the value has not been handed out
	status string    // of the last answer

	stale    bool // only a load can bring the value up to date
	urgent   bool
	liveAt   time.Time // when a live event last came
	loadedAt time.Time
	pause    time.Duration
}

func (v *View[T]) run() {
	r := &reloader[T]{View: v, stale: true, urgent: true}
	wait.Repeat(v.ctx, v.replica.wake, r.step)
}

// step brings the answer up to date, and returns when to look again.
func (r *reloader[T]) step() time.Time {
	replica := r.replica
	replica.mu.Lock()
	defer replica.mu.Unlock()
	own, count := r.takePublished()
	for _, ev := range own {
		replica.addOwn(ev)
	}
	replica.judgeAbsences()
	c := replica.changes
	replica.changes.arrived, replica.changes.needsLoad = nil, false
	r.urgent = r.urgent || own != nil
	r.stale = r.stale || c.needsLoad || nostr.Now() >= replica.nextAt || !time.Now().Before(r.dueAt)
	if c.arrived != nil && (r.stale || !r.extend(c.arrived)) {
		r.stale = true
	} else if !r.stale {
		r.covers = count
	}
	if c.arrived != nil {
		r.liveAt = time.Now()
	}
	// With nothing more on its way, there is no burst to wait out.
	quiet := (replica.delayed.isOn() || time.Since(r.liveAt) > longestPause) && !replica.isFetching()
	if r.stale && (r.urgent || quiet || time.Since(r.loadedAt) >= r.pause) {
		if r.isNew {
			r.publish() // the load may take much longer than extending did
		}
		r.reload(count)
	}
	next := r.publish()
	last, _ := r.latest()
	next = wait.Sooner(next, replica.release(!r.stale && last != nil && (last.settled || last.usable)))
	if r.stale {
		return wait.Sooner(next, r.loadedAt.Add(r.pause))
	}
	r.urgent = false
	replica.checkpoint()
	return wait.Sooner(next, r.dueAt, min(replica.nextAt, nostr.Now()+3600).Time())
}

// extend gives the events to the value's With method. It reports whether that is
// all there is to do, and no load is needed to see what else to ask for.
func (r *reloader[T]) extend(events []*nostr.Event) bool {
	if r.isLeaf == nil || r.err != nil {
		return false
	}
	value, ok := extended(r.value, events...)
	if !ok {
		return false
	}
	r.value, r.isNew, r.added = value, true, append(r.added, events...)
	return !slices.ContainsFunc(events, func(ev *nostr.Event) bool { return !r.isLeaf(ev) || !r.replica.deleter[ev.PubKey] })
}

func (r *reloader[T]) reload(count int) {
	began := time.Now()
	src := r.replica.newSource()
	finish := r.warnIfSlow()
	value, err := r.load(r.plaintexts.Next(r.ctx), src)
	finish()
	asked := src.close()
	if r.ctx.Err() != nil {
		return // it may have been cut short
	}
	r.value, r.err, r.isLeaf, r.covers, r.isNew = value, err, src.leafTest(), count, true
	r.basis, r.added, r.dueAt = src.basis(), nil, time.Now().Add(refresh)
	if errors.Is(err, moot.ErrIncomplete) { // such as for a signer that is away, whose return no event announces
		r.dueAt = time.Now().Add(time.Second + r.retry.Next(refresh/2))
	} else {
		r.retry = wait.Backoff{}
	}
	if r.stale, r.urgent = r.replica.setNeeds(r.ctx, asked), false; r.stale && r.loadedAt.IsZero() {
		r.loadedAt = began
		r.reload(count) // the first answer must not have what was dropped
		return
	}
	r.publish()
	r.replica.tidy(nostr.Timestamp(began.Unix()))
	r.replica.judgeAbsences()
	r.stale = r.stale || r.replica.changes.needsLoad
	if err == nil && r.isLeaf != nil {
		extended(value) // whatever its first call prepares, the next post need not wait for
	}

	if began.Sub(r.loadedAt) > 2*r.pause {
		r.pause = 0
	}
	r.pause = max(min(max(2*r.pause, shortestPause), longestPause), time.Since(began))
	r.loadedAt = time.Now()
}

// warnIfSlow marks the last answer as incomplete if a load takes long, as it does
// while a signer does not answer. The function that it returns ends the watch.
func (r *reloader[T]) warnIfSlow() (finish func()) {
	const slowLoad = 10 * time.Second
	warned := make(chan struct{})
	timer := time.AfterFunc(slowLoad, func() {
		defer close(warned)
		if old, _ := r.latest(); old != nil {
			a := *old
			a.err, a.progress = fetch.WithGaps(old.err, []moot.Gap{{Err: errors.New("the function is taking long")}}), progress{}
			r.set(&a, func(string) bool { return false })
		}
	})
	return func() {
		if !timer.Stop() {
			<-warned
		}
	}
}

// publish hands out an answer, if the value or what is known to be missing has
// changed. It returns when that may next change by itself.
func (r *reloader[T]) publish() time.Time {
	gaps, progress, next := r.replica.gaps()
	if r.ctx.Err() != nil {
		return next
	}
	if old, _ := r.latest(); r.stale {
		if !r.isNew && (gaps == nil || old.err != nil) {
			return next // the old answer was right for its time, and the next load is near
		}
		gaps, progress.settled, progress.usable = append(gaps, moot.Gap{Err: errCatchingUp}), false, false
	}
	err := fetch.WithGaps(r.err, gaps)
	status := fmt.Sprint(err, progress, r.covers)
	if r.isNew || status != r.status {
		r.isNew, r.status = false, status
		r.set(&answer[T]{r.value, err, progress, r.covers, r.basis, r.added}, func(id string) bool {
			return !r.stale && r.replica.events.byID[id] != nil
		})
	}
	return next
}
