package optimize

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

// Without stops, an operation is held up by its unit just if the one before it there ends as it starts.
func TestCriticalArcsAreThoseThatHoldUpAJobThatCosts(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 5, 4)
		problem.Objective = rapid.SampledFrom([]models.Measure{models.WeightedTardiness, models.Makespan}).Draw(t, "objective")
		shoptest.Furnish(t, problem.Shop, shoptest.SomeOf(t, models.Alternatives|models.Waits))
		g := schedule.GraphOf(problem)
		solution := SolutionOf(g, plantest.AtRandom(g, plantest.Random(t)))
		a, s := NewAnnealer(g, TimerOf(g, nil), nil), solution.Time(g, &schedule.Schedule{})
		a.Begin(solution)
		onUnitBefore := func(op int) int {
			for _, other := range slices.Backward(s.Order[:slices.Index(s.Order, op)]) {
				if s.Unit[other] == s.Unit[op] && !g.Ops[op].IsWait() {
					return other
				}
			}
			return schedule.None
		}
		var want []int
		for j, job := range g.Jobs {
			cost := g.JobCost(j, s.End[job.End-1])
			for op := job.End - 1; op != schedule.None && cost > 0 && (!g.Worst || cost == g.Cost(s.Start, s.End)); {
				if other := onUnitBefore(op); other != schedule.None && other != g.Before(op) && s.End[other] == s.Start[op] {
					want, op = append(want, op), other
				} else {
					op = g.Before(op)
				}
			}
		}
		slices.Sort(want)
		if got := slices.Sorted(slices.Values(a.arcs)); !slices.Equal(got, slices.Compact(want)) {
			t.Fatalf("the arcs end at %v, want %v, in %+v", got, want, s)
		}
	})
}

// The last job is late, and waits for job 0 on machine 0. Between them in the order are job 1, which
// comes after job 0 on machine 1, and job 2, which is alone on its machine.
func TestAnArcIsReversedFromEitherEndAndStrictlyOrNot(t *testing.T) {
	job := shoptest.Job
	a := annealerOf(shoptest.Problem(job(0, 99, 1, 0, 2, 1, 1), job(0, 99, 1, 1, 1), job(0, 99, 1, 2, 1), job(0, 0, 1, 0, 1)))
	a.Undirected = 0
	expectChances(t, map[string]float64{"[4 0 1 2 3] 0 5": 0.5, "[2 3 4 0 1] 0 5": 0.25, "[3 4 0 1 2] 0 5": 0.25}, func() string {
		copy(a.trial.Order, a.current.Order)
		from, to := a.propose()
		return fmt.Sprint(a.trial.Order, from, to)
	})
}
