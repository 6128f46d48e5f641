package bollapragada

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestAnnealingFindsTheOptimumOfSmallShops(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 3, 3)
		problem.Objective = rapid.SampledFrom(shoptest.Regular).Draw(t, "objective")
		policy := &Anneal{Runs: 3, Hot: 700, Cold: 6.25, Cooling: 0.85, Moves: 60}
		plan, floor := shoptest.Execute(t, policy, problem)
		if got, want := floor.Value(problem.Objective), shoptest.Optimum(problem, nil); !shoptest.Close(got, want) || !shoptest.Close(plan.Cost, want) {
			t.Fatalf("planned %v and ran %v, want %v", plan.Cost, got, want)
		}
	})
}

func TestARiseIsAcceptedWithMetropolisChance(t *testing.T) {
	const draws = 20_000
	random := sim.NewSeed(1).Rand()
	for rise, want := range map[float64]float64{-1: 1, 0: 1, 2: math.Exp(-0.5), 8: math.Exp(-2)} {
		share := 0.0
		for range draws {
			if accepts(rise, 4, random) {
				share += 1.0 / draws
			}
		}
		if math.Abs(share-want) > 0.015 {
			t.Errorf("a rise of %v passed %v of the time, want %v", rise, share, want)
		}
	}
}

func TestAutomaticMovesBoundTheWork(t *testing.T) {
	for _, c := range [][3]int{{100, budget.Auto, 1500}, {400, budget.Auto, 1500}, {5000, budget.Auto, 120}, {1e7, budget.Auto, 1}, {100, 7, 7}} {
		if got := movesFor(c[0], c[1], movesPerOperation); got != c[2] {
			t.Errorf("%v: got %d", c, got)
		}
	}
}

// Two runs at temperatures 8, 4 and 2 make 600 moves. A few of those change nothing, and are not tried.
func TestAnnealingMakesItsMovesUnlessNothingIsToGain(t *testing.T) {
	policy := &Anneal{Runs: 2, Hot: 8, Cold: 2, Cooling: 0.5, Moves: 100}
	if got := shoptest.Fact(t, shoptest.Prepare(t, policy, paperProblem(0)), "schedules"); got <= 450 || got > 600 {
		t.Errorf("tried %v schedules", got)
	}
	if got := shoptest.Fact(t, shoptest.Prepare(t, policy, shoptest.Problem(shoptest.Job(0, 9, 1, 0, 1), shoptest.Job(0, 9, 1, 0, 1))), "schedules"); got != 0 {
		t.Errorf("tried %v schedules from one that costs nothing", got)
	}
}

// Scaling by a power of two is exact.
func TestTemperaturesSuitAnyUnitOfCost(t *testing.T) {
	policy := &Anneal{Handover: byRM, Runs: 1, Hot: 700, Cold: 6.25, Cooling: 0.5, Moves: 100}
	cheap, dear := paperProblem(2), paperProblem(2)
	dear.Shop = dear.Shop.MapOperations(func(op models.Operation) models.Operation {
		return models.NewOperation(op.Machine(), op.Time(), 1024*op.Holding())
	})
	for j := range dear.Shop.Jobs {
		dear.Shop.Jobs[j].Weight *= 1024
	}
	if a, b := shoptest.Prepare(t, policy, cheap), shoptest.Prepare(t, policy, dear); !slices.Equal(a.Times, b.Times) || b.Cost != 1024*a.Cost {
		t.Errorf("the plans differ: %v and %v", a.Cost, b.Cost/1024)
	}
}

// Machine 1 is kept for the urgent job, from 2 to 4. When that job is held up at 1, the other can
// go first. Otherwise it waits until 23.
func TestABreakdownIsAnnealedAgainWithinTheBudget(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 4, 10, 0, 2, 1, 2), shoptest.Job(0, 7, 1, 1, 3))
	for work, want := range map[int]int{1000: 1, 0: 23} {
		policy := &Anneal{Runs: 1, Hot: 1, Cold: 1, Cooling: 0.5, Moves: 50, ReplanMoves: 50, ReplanWork: work}
		controller := policy.Controller(problem, shoptest.Prepare(t, policy, problem))
		if got := shoptest.Run(t, problem, outage(1, 20), controller, sim.Future{}).State().Job(1).Start; got != shoptest.T(want) {
			t.Errorf("with a budget of %d the second job starts at %v, want %d", work, got, want)
		}
	}
}

func TestReplanningKeepsToItsBudget(t *testing.T) {
	const oneReplan, budget = 21 * 100, 8000
	problem := failing(paperProblem(2))
	work := func(budget int) int {
		policy := &Anneal{Runs: 1, Hot: 1, Cold: 1, Cooling: 0.5, Moves: 1, ReplanMoves: 20, ReplanWork: budget}
		r := policy.Controller(problem, shoptest.Prepare(t, policy, problem)).(*reannealer)
		shoptest.Run(t, problem, sim.Options{}, r, sim.Sample(1))
		if first, later := r.allowedWork(100), r.allowedWork(50); first != budget/2 || later != budget/4*3 {
			t.Errorf("of %d, %d is allowed at first and %d half way", budget, first, later)
		}
		return r.work
	}
	if bounded, free := work(budget), work(1e9); bounded < budget/2 || bounded > budget+oneReplan || free <= budget+oneReplan {
		t.Errorf("timed %d operations on a budget of %d, and %d without", bounded, budget, free)
	}
}

// cancelAtFailure ends the run's context just before its controller hears of a failure.
type cancelAtFailure struct {
	*reannealer
	cancel context.CancelFunc
}

func (c cancelAtFailure) Observe(s *sim.State, events []sim.Event) {
	if hasFailure(events) {
		c.cancel()
	}
	c.reannealer.Observe(s, events)
}

func TestReplanningStopsWithTheRun(t *testing.T) {
	problem, policy := paperProblem(2), &Anneal{Runs: 1, Hot: 1, Cold: 1, Cooling: 0.5, Moves: 1, ReplanMoves: 1000, ReplanWork: 1e9}
	r := policy.Controller(problem, shoptest.Prepare(t, policy, problem)).(*reannealer)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := sim.NewFloor(problem, outage(1, 2)).Run(ctx, cancelAtFailure{r, cancel}, sim.Future{})
	if err == nil || r.work == 0 || r.work > 100 {
		t.Errorf("timed %d operations, and ended with %v", r.work, err)
	}
}
