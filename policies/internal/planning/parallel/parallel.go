// Package parallel runs a planner's independent tasks on the cores that a run leaves spare.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/shopsim/shopsim/sim"
)

// Do calls task with each number from 0 up to n, and returns when all calls have ended. The caller's
// goroutine takes part, and so does each core that is spare or becomes so. The result is the same
// on any number of cores if tasks write nothing that they share, and n does not depend on the cores.
//
// All tasks run even if ctx has ended. After a panic no more begin, and Do panics with the cause
// of the lowest task, as a loop would.
func Do(ctx context.Context, n int, task func(task int)) {
	spare, limited := ctx.Value(sim.SpareCoresKey{}).(chan struct{})
	if !limited {
		spare = spareOf(runtime.GOMAXPROCS(0))
	}
	b := &batch{task: task, tasks: n, failed: n, allBegun: make(chan struct{})}
	var helpers sync.WaitGroup
	for range min(n, cap(spare)) - 1 {
		helpers.Go(func() { b.help(spare) })
	}
	for more := true; more; {
		more = b.runNext()
	}
	close(b.allBegun)
	helpers.Wait()
	if b.failed < n {
		b.repanic()
	}
}

// WithCores returns a context under which [Do] uses at most so many cores, the caller's included.
func WithCores(ctx context.Context, cores int) context.Context {
	return context.WithValue(ctx, sim.SpareCoresKey{}, spareOf(cores))
}

func spareOf(cores int) chan struct{} {
	spare := make(chan struct{}, cores)
	for range cores - 1 {
		spare <- struct{}{}
	}
	return spare
}

// batch is one call of [Do].
type batch struct {
	task     func(int)
	tasks    int
	begun    atomic.Int64
	allBegun chan struct{}

	mutex   sync.Mutex
	failed  int // the lowest task that panicked
	repanic func()
}

// help borrows a core for one task at a time, so that a worker that needs its own back waits little.
func (b *batch) help(spare chan struct{}) {
	for more := true; more; {
		select {
		case <-spare:
			more = b.runNext()
			spare <- struct{}{}
		case <-b.allBegun:
			return
		}
	}
}

// runNext runs a task if one is left, and reports whether to go on.
func (b *batch) runNext() (more bool) {
	task := int(b.begun.Add(1)) - 1
	if task >= b.tasks {
		return false
	}
	defer func() {
		if cause := recover(); cause != nil {
			b.begun.Add(int64(b.tasks))
			b.mutex.Lock()
			defer b.mutex.Unlock()
			if task < b.failed {
				b.failed, b.repanic = task, func() { panic(cause) }
			}
		}
	}()
	b.task(task)
	return true
}
