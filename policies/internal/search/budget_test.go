package search

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// countdown is a context that ends after it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func after(t *testing.T, checks int) *countdown { return &countdown{t.Context(), checks} }

func failingShop(jobs, machines int) *sim.Problem {
	problem := randomShop(jobs, machines)
	problem.Noise.Level, problem.Failures = 0.3, slices.Repeat([]models.Failures{clockwork(900, 100)}, machines)
	return problem
}

func TestSearchStopsWithinAFewMovesOfItsContext(t *testing.T) {
	problem := randomShop(500, 10)
	for _, checks := range []int{0, 10} {
		plan, err := (&Search{Moves: 1e15}).Plan(after(t, checks), problem, 1)
		if err != nil {
			t.Fatal(err)
		}
		rule := shoptest.Run(t, problem, sim.Options{}, dispatch.WMOD, sim.Future{}).Value(problem.Objective)
		if moves := int(shoptest.Fact(t, plan, "moves")); moves < checks || moves > 4*checks || graph.Below(rule, plan.Cost) {
			t.Errorf("after %d checks it made %d moves, and costs %v where a rule costs %v", checks, moves, plan.Cost, rule)
		}
	}
}

// With thousands of jobs in one queue even a rule takes long.
func TestSearchHasAPlanThoughNoRuleCameToItsEnd(t *testing.T) {
	problem := shoptest.Problem(slices.Repeat([]models.Job{shoptest.Job(0, 0, 1, 0, 2, 0, 1)}, 2000)...)
	problem.Shop.Jobs[0].Release = shoptest.T(1)
	plan, err := (&Search{Moves: 1e15}).Plan(after(t, 0), problem, 1)
	if err != nil {
		t.Fatal(err)
	}
	if got := plan.Sequences[0]; len(got) != 4000 || got[0] != 2 || got[1999] != 0 || got[2000] != 3 || got[3999] != 1 {
		t.Errorf("the plan is not in the order of the earliest starts: %v", got)
	}
}

func TestAHedgeThatIsCutShortFallsBackOnWhatItHas(t *testing.T) {
	for _, c := range []struct {
		jobs, checks int
		effort       float64
		want         sim.Controller
	}{{500, 0, 1000, dispatch.WMOD}, {500, 400, 1000, dispatch.WMOD}, {50, 200, 0.001, dispatch.WMOD}, {5, 0, 1000, nil}, {5, 300, 1000, nil}} {
		problem, policy := failingShop(c.jobs, 10), &Robust{Effort: c.effort}
		plan, err := policy.Plan(after(t, 0), problem.Undisturbed(), 1)
		ctx := after(t, c.checks)
		if err == nil {
			plan, err = policy.Hedge(ctx, problem, plan, 1)
		}
		if err != nil {
			t.Fatal(err)
		}
		controller := policy.Controller(problem, plan)
		if _, revises := controller.(*replanner); revises != (c.want == nil) || !revises && controller != c.want || ctx.left >= 0 || ctx.left < -50 {
			t.Errorf("%+v: the controller is %T, with %d checks left", c, controller, ctx.left)
		}
	}
}

// No decision may rest on work that was cut short.
func TestARunEndsInTheMiddleOfARevisionWithItsContext(t *testing.T) {
	problem, crowd := failingShop(20, 10), arrivingJobs()
	crowd.Shop.Arrivals.MeanGap = shoptest.T(1) / 2
	order := shoptest.Prepare(t, &Robust{}, problem.Undisturbed()).Sequences
	robust, prophet := &Robust{Effort: 1000}, hindsight()
	prophet.Moves = 1e15
	for _, checks := range []int{0, 20, 150} {
		for name, c := range map[string]struct {
			problem    *sim.Problem
			controller sim.Controller
		}{
			"sequences":  {problem, robust.Controller(problem, &sim.Plan{Sequences: order})},
			"priorities": {problem, robust.Controller(problem, &sim.Plan{Sequences: order, Values: []float64{byPriority}})},
			"arrivals":   {crowd, robust.Controller(crowd, &sim.Plan{})},
			"hindsight":  {problem, prophet.Controller(problem, shoptest.Prepare(t, &Search{}, problem))},
		} {
			ctx, floor := after(t, checks), sim.NewFloor(c.problem, sim.Options{Foresight: sim.SeesAll, Record: true})
			err := floor.Run(ctx, c.controller, sim.Sample(1))
			if started := len(floor.Schedule().Operations); !errors.Is(err, context.Canceled) || started > 0 && c.problem != crowd || ctx.left < -20 {
				t.Errorf("%s, %d checks: got %v with %d checks left, after %d operations started", name, checks, err, ctx.left, started)
			}
		}
	}
}

// The work is counted here as the budget counts it, but from the trials and prices that were asked for.
func TestAReplicationUsesMuchOfItsBudgetAndNoMore(t *testing.T) {
	const work = 3e6
	for _, size := range [][2]int{{10, 5}, {40, 10}, {1000, 1}} {
		problem := failingShop(size[0], size[1])
		c := newReplanner(problem, shoptest.Prepare(t, &Robust{}, problem.Undisturbed()).Sequences[0], work)
		spent, trials := 0.0, 0
		c.walk.evaluator = spy{evaluator: c.futures, priced: func(order []int, limit, _ float64) {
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

// Most of these figures are in docs/policies.md.
func TestBudgetsFollowTheShop(t *testing.T) {
	with := func(change func(*sim.Problem)) *sim.Problem {
		problem := shoptest.Problem(slices.Repeat([]models.Job{shoptest.Job(0, 0, 1, 0, 31, 1, 31)}, 150)...)
		change(problem)
		return problem
	}
	for name, c := range map[string]struct {
		problem      *sim.Problem
		moves, leaps float64
	}{
		"300 operations":                {randomShop(30, 10), 11e6, 0.02},
		"150 operations":                {randomShop(15, 10), 11e6 / 2, 0.02},
		"30 operations":                 {randomShop(3, 10), 11e6 * 0.03, 0.02},
		"5,000 operations":              {randomShop(500, 10), 11e6 * 0.06, 0.004},
		"30,000 operations":             {randomShop(3000, 10), 11e6 / 100, 0},
		"a group of 64":                 {with(func(p *sim.Problem) { p.Shop.Machines[0].Units = 64 }), 11e6 / 4, 0},
		"a group of 640":                {with(func(p *sim.Problem) { p.Shop.Machines[0].Units = 640 }), 11e6 / 40, 0},
		"128 units to each operation":   {with(func(p *sim.Problem) { p.Shop.Machines = models.NumberedMachines(300 * 128) }), 11e6 / 2, 0.02},
		"127 outages to each operation": {with(func(p *sim.Problem) { p.Outages = slices.Repeat([]models.Outage{{End: 1}}, 300*127) }), 11e6 / 8, 0},
		"an operation spans 310 shifts": {with(func(p *sim.Problem) { p.Outages = []models.Outage{{End: 1, Every: shoptest.T(1) / 10}} }), 11e6 / 4 / ((1 + 311.0/2) / 64), 0},
	} {
		g := graph.Of(c.problem)
		if moves := float64(movesFor(c.problem, g)); math.Abs(moves-c.moves) > 1 || !shoptest.Close(leapShare(g), c.leaps) {
			t.Errorf("%s: %v moves of which %v leap, want %+v", name, moves, leapShare(g), c)
		}
	}
	for _, c := range []struct {
		operations int
		effort     float64
		scarce     bool
	}{{110, 1, false}, {120, 1, true}, {220, 4, false}, {240, 4, true}, {50, 0.8, false}, {50, 0.7, true}, {10, 0.2, false}, {10, 0.19, true}} {
		if work := (&Robust{Effort: c.effort}).work(replicationWork, randomShop(c.operations, 1)); scarce(work, c.operations) != c.scarce {
			t.Errorf("%+v is misjudged", c)
		}
	}
	for want, got := range map[int]int{32: affordableFutures(32, 100, 1e9), 20: affordableFutures(32, 10_000, 1e9), 10: affordableFutures(32, 100, 6e5), 1: affordableFutures(32, 100, 0)} {
		if got != want {
			t.Errorf("%d futures are affordable, want %d", got, want)
		}
	}
}
