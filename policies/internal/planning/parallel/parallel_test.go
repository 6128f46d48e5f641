package parallel

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/shopsim/shopsim/sim"
)

// meeting returns a function that blocks until so many goroutines have called it.
func meeting(goroutines int) func() {
	var arrived sync.WaitGroup
	arrived.Add(goroutines)
	return func() {
		arrived.Done()
		arrived.Wait()
	}
}

func TestEachTaskRunsOnceOnNoMoreThanTheCores(t *testing.T) {
	for cores := 1; cores <= 4; cores++ {
		ctx, runs := WithCores(t.Context(), cores), make([]int, 100)
		var running atomic.Int64
		Do(ctx, 10, func(outer int) {
			Do(ctx, 10, func(inner int) {
				if now := running.Add(1); now > int64(cores) {
					t.Errorf("%d tasks run on %d cores", now, cores)
				}
				runtime.Gosched()
				runs[10*outer+inner]++
				running.Add(-1)
			})
		})
		if slices.Min(runs) != 1 || slices.Max(runs) != 1 {
			t.Errorf("on %d cores the tasks ran %v times", cores, runs)
		}
		meet := meeting(cores) // all cores are back, and all are used
		Do(ctx, cores, func(int) { meet() })
	}
	meet := meeting(runtime.GOMAXPROCS(0))
	Do(t.Context(), runtime.GOMAXPROCS(0), func(int) { meet() })
	Do(t.Context(), 0, func(int) { t.Error("there is no task") })
}

func TestACoreThatBecomesSpareJoinsIn(t *testing.T) {
	spare, meet := make(chan struct{}, 2), meeting(2)
	Do(context.WithValue(t.Context(), sim.SpareCoresKey{}, spare), 2, func(task int) {
		if task == 0 {
			spare <- struct{}{}
		}
		meet()
	})
	if len(spare) != 1 {
		t.Errorf("%d cores are spare", len(spare))
	}
}

func TestThePanicOfTheLowestTaskReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != 1 {
			t.Errorf("the cause is %v", cause)
		}
	}()
	meet := meeting(3)
	Do(WithCores(t.Context(), 3), 100, func(task int) {
		if task > 3 {
			t.Errorf("task %d began on a core that had panicked", task)
		} else if task > 0 {
			meet()
			panic(task)
		}
	})
}
