package robust

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/optimize"
	"github.com/shopsim/shopsim/policies/internal/plantest"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func failingShop(jobs, machines int) *sim.Problem {
	problem := plantest.RandomShop(jobs, machines)
	problem.Noise.Level, problem.Failures = 0.3, slices.Repeat([]models.Failures{plantest.Clockwork(900, 100)}, machines)
	return problem
}

func TestAHedgeThatIsCutShortFallsBackOnWhatItHas(t *testing.T) {
	for _, c := range []struct {
		jobs, checks int
		effort       float64
		want         sim.Controller
	}{{500, 0, 1000, dispatch.WMOD}, {500, 400, 1000, dispatch.WMOD}, {50, 200, 0.001, dispatch.WMOD}, {5, 0, 1000, nil}, {5, 300, 1000, nil}} {
		problem, policy := failingShop(c.jobs, 10), &Robust{Effort: c.effort}
		plan, err := policy.Plan(plantest.After(t, 0), problem.Undisturbed(), 1)
		ctx := plantest.After(t, c.checks)
		if err == nil {
			plan, err = policy.Hedge(ctx, problem, plan, 1)
		}
		if err != nil {
			t.Fatal(err)
		}
		controller := policy.Controller(problem, plan)
		if _, revises := controller.(*replanner); revises != (c.want == nil) || !revises && controller != c.want || ctx.Left >= 0 || ctx.Left < -50 {
			t.Errorf("%+v: the controller is %T, with %d checks left", c, controller, ctx.Left)
		}
	}
}

// No decision may rest on work that was cut short.
func TestARunEndsInTheMiddleOfARevisionWithItsContext(t *testing.T) {
	problem, crowd := failingShop(20, 10), arrivingJobs()
	crowd.Shop.Arrivals.MeanGap = shoptest.T(1) / 2
	order := shoptest.Prepare(t, &Robust{}, problem.Undisturbed()).Sequences
	hedged := &Robust{Effort: 1000}
	for _, checks := range []int{0, 20, 150} {
		for name, c := range map[string]struct {
			problem    *sim.Problem
			controller sim.Controller
		}{
			"sequences":  {problem, hedged.Controller(problem, &sim.Plan{Sequences: order})},
			"priorities": {problem, hedged.Controller(problem, &sim.Plan{Sequences: order, Values: []float64{byPriority}})},
			"arrivals":   {crowd, hedged.Controller(crowd, &sim.Plan{})},
		} {
			ctx, floor := plantest.After(t, checks), sim.NewFloor(c.problem, sim.Options{Record: true})
			err := floor.Run(ctx, c.controller, sim.Sample(1))
			if started := len(floor.Schedule().Operations); !errors.Is(err, context.Canceled) || started > 0 && c.problem != crowd || ctx.Left < -20 {
				t.Errorf("%s, %d checks: got %v with %d checks left, after %d operations started", name, checks, err, ctx.Left, started)
			}
		}
	}
}

// The work is counted here as the budget counts it, but from the trials and prices that were asked for.
func TestAReplicationUsesMuchOfItsBudgetAndNoMore(t *testing.T) {
	const work = 3e6
	for _, size := range [][2]int{{10, 5}, {40, 10}, {1000, 1}} {
		problem := failingShop(size[0], size[1])
		c := newReplanner(problem, solutionOf(shoptest.Prepare(t, &Robust{}, problem.Undisturbed())), work)
		spent, trials := 0.0, 0
		c.annealer.Evaluator = spy{Evaluator: c.futures, priced: func(order []int, limit float64) {
			if !math.IsInf(limit, 1) {
				spent += float64(len(order) * len(c.futures.graphs))
			}
			queue := float64(len(c.graph.Jobs)) / float64(size[1])
			spent += float64((c.futures.sandbox.Trials-trials)*len(order)) * 60 * max(1, queue/100)
			trials = c.futures.sandbox.Trials
		}}
		shoptest.Run(t, problem, sim.Options{}, c, sim.Sample(1))
		if spent > work || spent < work/4 {
			t.Errorf("%d jobs on %d machines take %.0f of work", size[0], size[1], spent)
		}
	}
}

// Some of these figures are in docs/policies.md.
func TestBudgetsFollowTheShop(t *testing.T) {
	for _, c := range []struct {
		operations int
		effort     float64
		seldom     bool
	}{{110, 1, false}, {120, 1, true}, {220, 4, false}, {240, 4, true}, {50, 0.8, false}, {50, 0.7, true}, {10, 0.2, false}, {10, 0.19, true}} {
		if work := (&Robust{Effort: c.effort}).work(replicationWork, plantest.RandomShop(c.operations, 1)); revisesSeldom(work, c.operations) != c.seldom {
			t.Errorf("%+v is misjudged", c)
		}
	}
	for want, got := range map[int]int{32: affordableFutures(32, 100, 1e9), 20: affordableFutures(32, 10_000, 1e9), 10: affordableFutures(32, 100, 6e5), 1: affordableFutures(32, 100, 0)} {
		if got != want {
			t.Errorf("%d futures are affordable, want %d", got, want)
		}
	}
}

// spy shows each price that an annealer asks for.
type spy struct {
	optimize.Evaluator
	priced func(order []int, limit float64)
}

func (s spy) Price(solution *optimize.Solution, from int, limit float64) float64 {
	s.priced(solution.Order, limit)
	return s.Evaluator.Price(solution, from, limit)
}
