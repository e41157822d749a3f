package search

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// InParallel calls work for 0 to count-1 on every core.
func InParallel(count int, work func(i int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	drain := func() {
		for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
			work(i)
		}
	}
	for range min(count, runtime.GOMAXPROCS(0)) - 1 {
		workers.Go(drain)
	}
	drain()
	workers.Wait()
}
