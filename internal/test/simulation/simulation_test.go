package simulation

import (
	"flag"
	"fmt"
	"runtime/debug"
	"testing"
	"testing/synctest"
	"time"
)

var (
	seeds   = flag.Int("seeds", 8, "how many seeds to run")
	from    = flag.Int("from", 1, "the first seed")
	verbose = flag.Bool("history", false, "print the history of seeds that pass too")
)

func TestSeeds(t *testing.T) {
	debug.SetGCPercent(800) // the heap is small, and a seed is mostly garbage
	for seed := *from; seed < *from+*seeds; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			h := &history{seed: seed, failures: map[string]string{}}
			simulate(t, h)
			if h.failed() {
				t.Error(h)
			} else if *verbose {
				t.Log(h)
			}
		})
	}
}

func simulate(t *testing.T, h *history) {
	// The fake clock stands still while a goroutine spins or waits for a mutex.
	watchdog := time.AfterFunc(2*time.Minute, func() { panic(fmt.Sprintf("the clock is stuck\n%v\n%s", h, stacks())) })
	defer watchdog.Stop()
	defer func() {
		if cause := recover(); cause != nil { // synctest's, for goroutines that never end
			h.failf("leak", "%v", cause)
		}
	}()
	dir := t.TempDir()
	synctest.Test(t, func(*testing.T) {
		time.Sleep(time.Until(dawn))
		w := newWorld(h, dir)
		defer w.close()
		w.live()
		w.settle()
	})
}
