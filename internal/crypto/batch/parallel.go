package batch

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Parallel calls work for each index below n, and waits. Workers claim grain indexes
// at a time, so that one with costly items does not hold up the rest.
func Parallel(n, grain int, work func(i int)) {
	var next atomic.Int64
	run := func() {
		for {
			end := int(next.Add(int64(grain)))
			if end-grain >= n {
				return
			}
			for i := end - grain; i < min(end, n); i++ {
				work(i)
			}
		}
	}
	var wg sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), (n+grain-1)/grain) - 1 {
		wg.Go(run)
	}
	run()
	wg.Wait()
}
