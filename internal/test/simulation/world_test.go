package simulation

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing/synctest"
	"time"

	"github.com/nostrmoot/moot/relays/relaytest"
)

// A world is one seed's relays, people and program. Only the seed's own goroutine
// uses its fields, unless their types say otherwise.
type world struct {
	*history
	random  *rand.Rand
	network relaytest.Network
	relays  []*relay
	ledger  ledger

	stories []*story // the community is first
	views   []*view  // and so is its view
	disk    *disk    // nil without a store
	signer  *signer
	bot     *bot
	program *program // nil while it is stopped

	length   time.Duration // of the time with faults
	interval time.Duration // between comparisons
	timers   []timer       // in order
	faults   int           // under way
	stirred  time.Time     // when anything last happened
	troubled time.Time     // when a fault last began or ended, or the program started
}

type timer struct {
	at time.Time
	do func()
}

func newWorld(h *history, dir string) *world {
	w := &world{history: h, random: rand.New(rand.NewPCG(uint64(h.seed), 0)), signer: newSigner(h), bot: newBot(h)}
	w.ledger.byID = map[string]*record{}
	w.length, w.interval = w.between(10*time.Minute, 30*time.Minute), w.between(12*time.Minute, 25*time.Minute)
	// Idle time is most of the cost, so few seeds are long.
	if w.oneIn(250) {
		w.length, w.interval = 24*time.Hour, 6*time.Hour
	} else if w.oneIn(30) {
		w.length, w.interval = 3*time.Hour, time.Hour
	}
	if !w.oneIn(4) {
		w.disk = &disk{history: h, path: filepath.Join(dir, "events.db"), saved: map[string]bool{}}
	}
	w.logf("faults for %v, comparisons every %v, store: %t", w.length, w.interval, w.disk != nil)
	for range pick(w, []int{1, 1, 1, 2, 2, 3}) {
		w.addRelay()
	}
	w.addStory(w.community())
	if w.oneIn(3) {
		w.addStory(w.communikey())
	}
	if w.oneIn(3) {
		w.addStory(w.tally())
	}
	w.addStory(w.scripted(pick(w, scripts())))
	w.start()
	return w
}

func (w *world) close() {
	for _, r := range w.relays {
		r.heal()
	}
	w.stop()
	for _, r := range w.relays {
		close(r.closed)
		r.Close()
	}
	time.Sleep(time.Minute) // for goodbyes that time out
}

// live lets things happen, in bursts and with lulls in which answers are checked.
func (w *world) live() {
	actions := w.chooseActions()
	for time.Since(dawn) < w.length && !w.aborted.Load() {
		for range 1 + w.random.IntN(5) {
			pick(w, actions)()
			w.pass(pick(w, []time.Duration{0, 20 * time.Millisecond, time.Second, 5 * time.Second, 20 * time.Second}))
		}
		w.pass(w.between(inFlight, inFlight+w.length/12))
	}
}

// pass lets time pass, runs the timers that fall in it, and checks the answers
// whenever nothing is in flight.
func (w *world) pass(d time.Duration) {
	for end := time.Now().Add(d); time.Now().Before(end) && !w.aborted.Load(); {
		next, calm := end, w.stirred.Add(inFlight)
		if len(w.timers) > 0 && w.timers[0].at.Before(next) {
			next = w.timers[0].at
		}
		if calm.After(time.Now()) && calm.Before(next) {
			next = calm
		}
		time.Sleep(time.Until(next))
		synctest.Wait()
		w.checkAnswers()
		for len(w.timers) > 0 && !w.timers[0].at.After(time.Now()) {
			do := w.timers[0].do
			w.timers = w.timers[1:]
			do()
		}
	}
}

// fault notes a fault that has begun, and has it end after a time.
func (w *world) fault(d time.Duration, end func()) {
	w.faults++
	w.trouble()
	w.timers = append(w.timers, timer{time.Now().Add(d), func() {
		end()
		w.faults--
		synctest.Wait()
		w.trouble()
	}})
	slices.SortStableFunc(w.timers, func(a, b timer) int { return a.at.Compare(b.at) })
}

func (w *world) trouble() {
	w.troubled = time.Now()
	w.stir()
}

func (w *world) stir() {
	w.stirred = time.Now()
	w.ledger.survey(w.relays)
}

func (w *world) oneIn(n int) bool { return w.random.IntN(n) == 0 }

func (w *world) between(least, most time.Duration) time.Duration {
	return (least + time.Duration(w.random.Int64N(int64(most-least)))).Truncate(time.Second)
}

func pick[T any](w *world, from []T) T { return from[w.random.IntN(len(from))] }
