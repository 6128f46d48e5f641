package robust

import (
	"sync/atomic"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/parallel"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// Only the last controller takes the jobs shortest first, which is optimal for their flow time.
func TestARaceFindsTheBestControllerWithinItsBudget(t *testing.T) {
	problem := plantest.RandomShop(10, 1)
	problem.Objective, problem.Noise.Level = models.MeanFlowTime, 0.3
	rules := []sim.Controller{dispatch.LPT, dispatch.FIFO, dispatch.Random, dispatch.EDD, dispatch.SPT}
	for _, c := range []struct{ runs, want int }{{200, 4}, {10, 4}, {4, 1}, {0, 0}} {
		var runs atomic.Int64
		winner, err := race(t.Context(), problem, len(rules), func(i int) sim.Controller {
			runs.Add(1)
			return rules[i]
		}, float64(10*c.runs), 1)
		if err != nil || winner.number != c.want || int(runs.Load()) > c.runs || c.runs == 200 && len(winner.costs) <= c.runs/len(rules) {
			t.Errorf("%+v: got %+v and %v in %d runs", c, winner, err, runs.Load())
		}
	}
}

// The gains 1, 2, 9 have a mean of 4 and a standard error of 2.5, and -4, 2, 9 have 2.3 and 3.8.
func TestARuleMustBeAheadByMoreThanLuck(t *testing.T) {
	zeros := make([]float64, 3)
	if !isClearlyBelow(zeros, []float64{1, 2, 9}) || isClearlyBelow(zeros, []float64{-4, 2, 9}) || isClearlyBelow(nil, nil) || !isClearlyBelow(zeros[:1], []float64{1}) {
		t.Error("a lead is misjudged")
	}
}

// The job comes at 10. The first plan gives it to the unit whose only shift has ended at 8.
func TestAPlanThatIsStrandedLosesTheRaceAndIsNotRunAgain(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(10, 0, 1, 0, 1))
	problem.Shop.Machines[0].Units, problem.Noise.Level = 2, 0.1
	daily := shoptest.Daily(0, 20)
	daily.Machine, daily.Unit = 0, 1
	shoptest.WithShifts(problem.Shop, daily, shoptest.Once(0, 0, 0, 8))
	plans, stranded := [][][]int{{{0}, nil}, {nil, {0}}}, 0
	winner, err := race(parallel.WithCores(t.Context(), 1), problem, 2, func(i int) sim.Controller {
		stranded += 1 - i
		return follow.New(&sim.Plan{Sequences: plans[i]})
	}, 100, 1)
	if err != nil || winner.number != 1 || stranded != 1 {
		t.Errorf("plan %d wins with the error %v, after %d stranded runs", winner.number, err, stranded)
	}
}
