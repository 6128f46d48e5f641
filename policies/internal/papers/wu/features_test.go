package wu

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestPlansAndBoundsHoldWithEveryFeature(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 3, 2, shoptest.Regular...)
		optimum := shoptest.Optimum(problem, nil)
		first := rapid.IntRange(1, problem.Shop.Operations()).Draw(t, "first")
		plan, floor := shoptest.Execute(t, pfsl(first, rapid.Bool().Draw(t, "ordered")), problem)
		if got := floor.Value(problem.Objective); shoptest.Fact(t, plan, "lower_bound") > optimum+1e-9 || got != plan.Cost {
			t.Fatalf("the optimum is %v, and PFSL ran %v with %+v", optimum, got, plan)
		}
		atc := shoptest.Run(t, problem, sim.Options{}, dispatch.ATC(3, 2), sim.Future{}).Value(problem.Objective)
		plan, floor = shoptest.Execute(t, &IATC{K: 3, Iterations: 2}, problem)
		if got := floor.Value(problem.Objective); !shoptest.Close(got, plan.Cost) || plan.Cost > atc {
			t.Fatalf("IATC planned %v and ran %v, and ATC has %v", plan.Cost, got, atc)
		}
	})
}

// The machine is open from 0 to 8. The first subset ends at 26, and the other job at 27.
func TestTheFirstSubsetIsTimedThroughTheNight(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 20, 1, 0, 10), shoptest.Job(0, 20, 1, 0, 1))
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	b := newBounder(schedule.GraphOf(problem), true)
	if b.place([]int{0}); !shoptest.Close(b.lb1(), 6+7) {
		t.Errorf("got %v", b.lb1())
	}
}

// Machine 0 must be held until the urgent job's component is done on machine 1, and its wait is over.
func TestAFirstSubsetReachesPastAssembliesAndWaits(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 99, 1, 0, 10), shoptest.Job(0, 3, 1, 0, 1, 0, 1), shoptest.Job(0, 99, 1, 1, 1))
	urgent := &problem.Shop.Jobs[1]
	urgent.After, urgent.Operations[0] = []int{2}, models.NewWait(models.Option{Time: shoptest.T(1)}, 0)
	for first, want := range map[int]float64{2: 8, 3: 0} {
		if _, floor := shoptest.Execute(t, pfsl(first, true), problem); floor.Value(problem.Objective) != want {
			t.Errorf("first = %d: got %v, want %v", first, floor.Value(problem.Objective), want)
		}
	}
}

// The first step ends at closing, and the second runs from 24 to 26.
func TestLeadTimesAreLearnedInOpenTime(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 8, 1, 2))
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	lead := []float64{6e6, 0}
	learnLeadTimes(lead, 0.25, shoptest.Run(t, problem, sim.Options{}, dispatch.FIFO, sim.Future{}))
	if !slices.Equal(lead, []float64{5e6, 0}) {
		t.Errorf("got %v", lead)
	}
}

// If job 1 goes first, job 0 finds machine 1 taken until the third day and is late. No starting guess
// expects a wait of 19 open hours.
func TestIATCLearnsAWaitOverNights(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 52, 1, 0, 2, 1, 1), shoptest.Job(0, 4, 1, 0, 2), shoptest.Job(3, 999, 1, 1, 20))
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	for iterations, want := range map[int]float64{1: 4, 2: 0} {
		if plan := shoptest.Prepare(t, &IATC{K: 3, Iterations: iterations}, problem); plan.Cost != want {
			t.Errorf("%d iterations: got %v, want %v", iterations, plan.Cost, want)
		}
	}
}
