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

// movesFor is some ten seconds' worth at 300 operations. Smaller shops need far less, and larger
// ones get the same time.
func movesFor(g *graph.Graph) int {
	n := float64(len(g.Ops)) / 300
	moves := 11e6 * min(3*n*n, n, 1/n)
	if !isPlain(g) {
		moves /= slowWork
	}
	return int(moves)
}

// Plan implements [sim.Planner].
func (p *Search) Plan(ctx context.Context, problem *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	g, moves := graph.Of(problem), p.Moves
	if moves == trial.Auto {
		moves = movesFor(g)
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
	floor := trial.New(problem, true)
	if best, _ = bestRun(g, floor, sim.Future{}, startingRules(problem.Shop)); floor.Err() != nil {
		return nil, 0, false, floor.Err()
	}
	made, proven = optimize(ctx, g, best, moves, seed.Rand())
	return best, made, proven, nil
}

func startingRules(shop *models.Shop) []*dispatch.Rule {
	if !shop.HasDueDates() {
		return []*dispatch.Rule{dispatch.SPT, dispatch.MWKR}
	}
	return []*dispatch.Rule{dispatch.WMOD, dispatch.ATC(3, 2), dispatch.SPT, dispatch.MWKR}
}

// bestRun returns the schedule and the cost of the best of some controllers in a future.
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
	if isPlain(g) {
		w.leaps = 0.02
	}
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
