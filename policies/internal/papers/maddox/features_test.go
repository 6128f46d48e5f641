package maddox

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// The shop is open from 0 to 8. At 1 the next operation would end at 7, with a deviation of 1.5.
// The urgent job would start at 25, which is 2 open hours later.
func TestTheWindowIsInOpenTime(t *testing.T) {
	problem := shoptest.Problem(relaxed(0, 1), relaxed(0, 6), relaxed(0, 2), shoptest.Job(0, 3, 1, 0, 2))
	problem.Noise = models.Noise{Distribution: models.Normal, Level: 0.25}
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	from := [][]int{{0, 1, 2, 3}}
	expect(t, "two deviations", SecondMoment{C: 2}, problem, from, [][]int{{0, 3, 1, 2}})
	expect(t, "one deviation", SecondMoment{C: 1}, problem, from, [][]int{{0, 1, 3, 2}})
}

// The job ends 2 open hours early. Scarf's bound counts three times, since a third of the week is open.
func TestTheWorstCaseIsMeasuredInOpenTime(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 24, 1, 0, 6))
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	if got, want := boundOf(problem, [][]int{{0}}, 3), 3*(math.Hypot(3, 2)-2)/2; math.Abs(got-want) > 1e-4 {
		t.Errorf("got %v, want %v", got, want)
	}
}

// This is the worked example, with a job for each step. The third is a wait.
func TestTheWorstCaseFollowsAssembliesAndWaits(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 0, 0, 10), shoptest.Job(0, 0, 0, 1, 6), shoptest.Job(0, 0, 0, 0, 7), shoptest.Job(0, 24, 1, 2, 4))
	jobs := problem.Shop.Jobs
	jobs[1].After, jobs[2].After, jobs[3].After = []int{0}, []int{0}, []int{1, 2}
	jobs[2].Operations[0] = models.NewWait(models.Option{Time: shoptest.T(7)}, 0)
	if got := boundOf(problem, [][]int{{0}, {1}, {3}}, 3, 4, 1, 2); math.Abs(got-3.1172) > 5e-5 {
		t.Errorf("got %v", got)
	}
}

// Taking over job 1 would cost nothing, but it does not fit the first unit's shift.
func TestNoReplacementGoesWhereItFitsNoShift(t *testing.T) {
	problem, long := shoptest.Problem(relaxed(0, 1), shoptest.Job(0, 999, 0, 0, 6), relaxed(0, 2), shoptest.Job(0, 3, 1, 0, 1)), shoptest.Daily(0, 12)
	shop := problem.Shop
	shop.Machines[0].Units, long.Machine, long.Unit = 2, 0, 1
	shop.Jobs[1].Operations[0] = shop.Jobs[1].Operations[0].WithAtClose(models.Avoid)
	shoptest.WithShifts(shop, shoptest.Daily(0, 4), long)
	expect(t, "short shift", SecondMoment{}, problem, [][]int{{0}, {2, 1, 3}}, [][]int{{0}, {2, 3, 1}})
}

// Wherever the bounds are reported, the mean cost of the first schedule lies between them.
func TestReportedBoundsHoldWithEveryFeature(t *testing.T) {
	const futures, samplingError = 200, 0.1
	reported := 0
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 3, 3, models.Makespan, models.MeanFlowTime)
		problem.Outages, problem.Noise = nil, models.Noise{Level: 0.5}
		plan := shoptest.Prepare(t, &SecondMoment{WorstCase: true, ATC: dispatch.ATC(3, 2)}, problem)
		if problem.Shop.Hours != nil && len(plan.Facts) > 0 {
			t.Fatalf("with hours it reports %v", plan.Facts)
		}
		if len(plan.Facts) < 2 {
			return
		}
		reported++
		mean := trial.New(problem, false).Expected(func() sim.Controller { return follow.New(plan) }, 1, futures)
		if !slices.IsSorted([]float64{shoptest.Fact(t, plan, "best_case") * (1 - samplingError), mean, shoptest.Fact(t, plan, "worst_case") * (1 + samplingError)}) {
			t.Fatalf("the mean is %v, with %v", mean, plan.Facts)
		}
	})
	if reported < 10 {
		t.Errorf("only %d shops had bounds", reported)
	}
}
