package bollapragada

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func pbh1(iterations int) *Proactive {
	return &Proactive{Handover: byRM, Heuristics: []Heuristic{PBH1}, Iterations: iterations, K: 1.5, Nodes: 50}
}

// The job books 70-100. Its first machine's mean time is 10, so it is released 1.5 x 10 x ln 4 sooner.
func TestTheAllowanceReachesTheReleaseDate(t *testing.T) {
	own := pbh1(1)
	own.Rule = nil
	for _, policy := range []*Proactive{pbh1(1), own} {
		plan, floor := shoptest.Execute(t, policy, totalCost(heldJob(100, 6, 2, 1, 10, 0, 20)))
		want := 70 - 15*math.Log(4)
		if got := floor.State().Job(0).Start.Float(); math.Abs(got-want) > 1e-5 || math.Abs(plan.Cost-2*(100-want)) > 1e-5 {
			t.Errorf("released at %v for a cost of %v, want %v", got, plan.Cost, want)
		}
	}
}

// WSPT runs the long job last and makes it late, so it books first: 0-8, and the short one 8-10.
// That is 4 x 1 late, and holds 8 + 2. Had the short one booked first, the long one would wait until 9.
func TestTheFirstIterationStartsFromWSPT(t *testing.T) {
	policy := pbh1(1)
	policy.K = 0
	plan := shoptest.Prepare(t, policy, totalCost(heldJob(9, 4, 1, 0, 2), heldJob(8, 3, 1, 0, 8)))
	if !slices.Equal(plan.Times, times(8, 0)) || !shoptest.Close(plan.Cost, 14) {
		t.Errorf("got %+v", plan)
	}
	// Only the short job starts off its target, by 1.
	for _, name := range []string{"queue_cost_lower", "queue_cost", "queue_cost_upper"} {
		if got := shoptest.Fact(t, plan, name); !shoptest.Close(got, 4) {
			t.Errorf("%s is %v", name, got)
		}
	}
}

func TestTheBestIterationIsKept(t *testing.T) {
	improved := 0
	for number := range 4 {
		problem := paperProblem(number)
		plan := shoptest.Prepare(t, pbh1(6), problem)
		best := int(shoptest.Fact(t, plan, "best_iteration"))
		for iterations := 1; iterations <= best; iterations++ {
			if cost := shoptest.Prepare(t, pbh1(iterations), problem).Cost; cost < plan.Cost || (cost == plan.Cost) != (iterations == best) {
				t.Errorf("problem %d costs %v after %d iterations, and %v at its best, %d", number, cost, iterations, plan.Cost, best)
			}
		}
		if best > 1 {
			improved++
		}
	}
	if improved < 3 {
		t.Errorf("iterating improved only %d of 4 problems", improved)
	}
}

func TestTheBestHeuristicIsKept(t *testing.T) {
	problem, policy, all := paperProblem(3), pbh1(2), []Heuristic{PBH1, PBH2, PBH3, PBH4}
	var costs []float64
	for i := range all {
		policy.Heuristics = all[i : i+1]
		_, floor := shoptest.Execute(t, policy, problem)
		costs = append(costs, floor.Value(models.TotalCost))
	}
	policy.Heuristics = all
	plan, want := shoptest.Prepare(t, policy, problem), 1+slices.Index(costs, slices.Min(costs))
	if plan.Values[0] != float64(want) || plan.Facts[0].Text != fmt.Sprint("pbh", want) || slices.Min(costs) == slices.Max(costs) {
		t.Errorf("kept %v of %v", plan.Facts[0], costs)
	}
}

// The paper's main claim, on two problems of each set.
func TestProactiveReleaseBeatsTheBestOf39(t *testing.T) {
	var proactive, rules float64
	for number := range 16 {
		problem := failing(paperProblem(number))
		cost := func(policy sim.Policy) float64 {
			plan := shoptest.Prepare(t, policy, problem)
			return trial.New(problem, false).Expected(func() sim.Controller { return policy.Controller(problem, plan) }, sim.NewSeed(3).At(number), 10)
		}
		proactive += cost(pbh1(10))
		rules += cost(&BestOf39{Handover{Rule: byRM.Rule, Training: 5}})
	}
	if proactive >= rules {
		t.Errorf("proactive release costs %v, and the best of 39 %v", proactive, rules)
	}
}
