package search

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/enumerate"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// Search optimizes the shop as planned, and executes the result by its sequences.
type Search struct {
	graph.Static
	Moves int
}

// Plan implements [sim.Planner].
func (p *Search) Plan(ctx context.Context, problem *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	g, moves := graph.Of(problem), p.Moves
	if moves == trial.Auto {
		moves = movesFor(problem, g)
	}
	schedule, made, proven, err := solve(ctx, problem, g, moves, seed)
	if err != nil {
		return nil, err
	}
	plan := g.Plan(schedule)
	plan.Facts = []sim.Fact{trial.Count("moves", made), trial.Flag("proven", proven)}
	return plan, nil
}

// solve optimizes a problem's graph, from the best of a few rules.
func solve(ctx context.Context, problem *sim.Problem, g *graph.Graph, moves int, seed sim.Seed) (best *graph.Schedule, made int, proven bool, err error) {
	// Rules that take less than a second in all run to their end, so that any time limit gives a fair plan.
	const uninterruptedWork = 1e6
	floor, rules := trial.New(problem, true), startingRules(problem.Shop)
	if trial.Affordable(problem.Shop, uninterruptedWork, len(rules)) < len(rules) {
		floor.StopWith(ctx)
	}
	best, _ = bestRun(g, floor, sim.Future{}, rules)
	if floor.Err() != nil {
		return nil, 0, false, floor.Err()
	}
	if best == nil {
		best = byEarliestStart(g)
	}
	made, proven = optimize(ctx, g, best, moves, seed.Rand())
	return best, made, proven, nil
}

// byEarliestStart is the schedule for when there was no time to run a rule. It takes operations
// in the order in which they would start if no job had to wait.
func byEarliestStart(g *graph.Graph) *graph.Schedule {
	s := g.Fit(&graph.Schedule{})
	for _, job := range g.Jobs {
		for op, start := job.First, job.Ready; op < job.End; op++ {
			s.Order, s.Start[op] = append(s.Order, op), start
			start += g.Ops[op].Time
		}
	}
	s.SortByStart()
	g.Place(s)
	return s
}

func startingRules(shop *models.Shop) []*dispatch.Rule {
	if !shop.HasDueDates() {
		return []*dispatch.Rule{dispatch.SPT, dispatch.MWKR}
	}
	return []*dispatch.Rule{dispatch.WMOD, dispatch.ATC(3, 2), dispatch.SPT, dispatch.MWKR}
}

// bestRun returns the schedule and the cost of the best of some controllers in a future.
// The schedule is nil if no run came to its end.
func bestRun[C sim.Controller](g *graph.Graph, floor *trial.Floor, future sim.Future, controllers []C) (best *graph.Schedule, least float64) {
	least = math.Inf(1)
	for _, controller := range controllers {
		if cost := floor.Try(controller, future); cost < least {
			best, least = g.Recorded(floor.Floor), cost
		}
	}
	return best, least
}

// optimize improves a timed schedule. It returns how many moves it made, and whether the result
// is proven optimal.
func optimize(ctx context.Context, g *graph.Graph, best *graph.Schedule, moves int, random *rand.Rand) (made int, proven bool) {
	const mostEnumerated, mostTimedExactly = 40, 2000
	if len(g.Ops) <= mostEnumerated && !g.HasInventory() && enumerate.Improve(ctx, g, best, enumerate.ByMOD, moves/10, random).Proven {
		return 0, true
	}
	w := newWalk(g, evaluatorOf(g, nil), random)
	bound := graph.NewBounds(g).ByMachines(make([]models.Time, len(g.Machines)))
	hot, cold := 1.7, 0.3
	w.leaps = leapShare(g)
	if g.Worst {
		hot, cold = 0.5, 0.07 // only one job's delay counts
	}
	found := g.Fit(&graph.Schedule{})
	found.Order, made = w.evolve(ctx, best.Order, moves, hot, cold, bound)
	if g.Place(found); len(g.Ops) <= mostTimedExactly {
		g.InsertIdleTime(ctx, found)
	} else {
		g.Delay(found)
		g.Settle(found)
	}
	if g.Cost(found.Start, found.End) < g.Cost(best.Start, best.End) {
		best.Set(found)
	}
	return made, !graph.Below(bound, g.Cost(best.Start, best.End))
}
