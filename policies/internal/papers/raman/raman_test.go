package raman

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/policies/internal/planning/exact"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestExactEqualsBruteForce(t *testing.T) {
	for _, order := range []exact.BranchOrder{exact.ByMOD, exact.ByMDD, exact.AtRandom} {
		shoptest.Property(t, func(t *rapid.T) {
			problem := shoptest.Awkward(t, 3, 3)
			if rapid.Bool().Draw(t, "with outages") {
				problem = shoptest.Awkward(t, 3, 2)
				problem.Outages = shoptest.Outages(t, problem.Shop, 3)
			}
			problem.Objective = rapid.SampledFrom(shoptest.Regular).Draw(t, "objective")
			plan, floor := shoptest.Execute(t, &Exact{Order: order, Nodes: 1e7}, problem)
			if got, want := floor.Value(problem.Objective), shoptest.Optimum(problem, nil); !shoptest.Close(got, want) || shoptest.Fact(t, plan, "proven") != 1 {
				t.Fatalf("got %v, want %v; %+v", got, want, plan.Facts)
			}
		})
	}
}

// Holding machine 1 for the second job is best, which no non-delay rule does.
func TestASpentBudgetReturnsTheBestSoFarAndSaysSo(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 20, 1, 1, 10), shoptest.Job(0, 2, 1, 0, 1, 1, 1))
	for nodes, want := range map[int]float64{1: 9, 100: 0} {
		plan, _ := shoptest.Execute(t, &Exact{Order: exact.ByMOD, Nodes: nodes}, problem)
		if spent := shoptest.Fact(t, plan, "limit_reached"); !shoptest.Close(plan.Cost, want) || spent != min(want, 1) || shoptest.Fact(t, plan, "proven") == spent {
			t.Errorf("%d nodes: %+v", nodes, plan)
		}
	}
}

// looseMOD is the schedule of step 1: each operation is due its job's remaining work before the job is.
var looseMOD = dispatch.ModifiedDue(func(_ *sim.State, w *sim.Waiting) float64 { return float64(w.Due() - w.Left() + w.Time()) })

func TestGSPAndSamplingAreNeverWorseThanTheirFirstSchedule(t *testing.T) {
	gains := map[bool]int{}
	shoptest.Property(t, func(t *rapid.T) {
		problem, budget := shoptest.Awkward(t, 12, 4), rapid.SampledFrom([]int{500, 7, 1}).Draw(t, "budget")
		first := shoptest.Run(t, problem, sim.Options{}, looseMOD, sim.Future{}).Value(problem.Objective)
		for _, policy := range []sim.Policy{&GSP{Schedules: budget, Breadth: 50, Rolling: true}, &Probabilistic{Rule: looseMOD, Bias: 2, Schedules: budget}} {
			plan, floor := shoptest.Execute(t, policy, problem)
			if got := floor.Value(problem.Objective); got != plan.Cost || got > first {
				t.Fatalf("%T planned %v and ran %v, from %v", policy, plan.Cost, got, first)
			}
			if _, isGSP := policy.(*GSP); plan.Cost < first {
				gains[isGSP]++
			}
		}
	})
	if gains[true] < 10 || gains[false] < 10 {
		t.Errorf("too few shops gained: %v", gains)
	}
}
