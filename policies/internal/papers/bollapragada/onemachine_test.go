package bollapragada

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

func startCost(k task, start float64) float64 {
	return k.early*max(0, k.target-start) + k.late*max(0, start-k.target)
}

// cheapestTiming tries every whole start of each task in an order.
func cheapestTiming(tasks []task, order []int) float64 {
	const horizon = 60
	var by [horizon]float64 // the least cost with the machine free by each time
	for _, i := range order {
		var next [horizon]float64
		least := math.Inf(1)
		for end := range next {
			if start := end - int(tasks[i].time); start >= 0 {
				least = min(least, by[start]+startCost(tasks[i], float64(start)))
			}
			next[end] = least
		}
		by = next
	}
	return by[horizon-1]
}

func TestTheOneMachineSolverEqualsBruteForce(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		number := func(least, most int) float64 { return float64(rapid.IntRange(least, most).Draw(t, "number")) }
		tasks := make([]task, 7-rapid.IntRange(1, 6).Draw(t, "fewer"))
		for i := range tasks {
			tasks[i] = task{time: number(0, 5), target: number(-5, 20), early: number(0, 4), late: number(0, 6)}
		}
		exact, hurried := oneMachine{budget: 1e6}, oneMachine{budget: 1}
		order := exact.solve(t.Context(), tasks)
		want := math.Inf(1)
		for _, other := range combin.Permutations(len(tasks), len(tasks)) {
			want = min(want, cheapestTiming(tasks, other))
		}
		if got := cheapestTiming(tasks, order); got != want || exact.bestCost != want {
			t.Fatalf("%v costs %v and is said to cost %v, want %v", order, got, exact.bestCost, want)
		}
		order = hurried.solve(t.Context(), tasks)
		if cheapestTiming(tasks, order) != hurried.bestCost || hurried.nodes > 1+len(tasks) {
			t.Fatalf("local search misstates its cost, or took over only after %d nodes", hurried.nodes)
		}
		for from := range order {
			for to := range order {
				moved := slices.Insert(slices.Delete(slices.Clone(order), from, from+1), to, order[from])
				if cheapestTiming(tasks, moved) < hurried.bestCost {
					t.Fatalf("local search stopped at %v, but %v is better", order, moved)
				}
			}
		}
	})
}

// When all tasks are late, the order of time / late is optimal and the bound is exact. So no
// branch gets past its first task.
func TestTheBoundCutsOffAQueueThatIsLate(t *testing.T) {
	tasks, solver := make([]task, 8), oneMachine{budget: 1e6}
	for i := range tasks {
		tasks[i] = task{position: i, time: 3, target: -1, late: float64(1 + i)}
	}
	if first := tasks[solver.solve(t.Context(), tasks)[0]].position; first != 7 || solver.nodes != 8 {
		t.Errorf("task %d is first, after %d nodes", first, solver.nodes)
	}
}

// Without any search, the better of two orders is left: by time / late, and by target.
func TestTheSolverStopsWithItsContext(t *testing.T) {
	for target, want := range map[float64]int{0: 1, 9: 0} {
		tasks, solver := []task{{time: 2, target: -1, late: 1}, {position: 1, time: 2, target: target, early: 1, late: 5}}, oneMachine{budget: 1e9}
		order := solver.solve(ended(), tasks)
		if tasks[order[0]].position != want || solver.nodes != 0 {
			t.Errorf("target %v: %v of %v after %d nodes", target, order, tasks, solver.nodes)
		}
	}
}
