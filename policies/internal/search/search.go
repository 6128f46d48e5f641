// Package search optimizes a shop for its planned times, under any objective.
//
//  1. Run a few dispatching rules under each routing, and take the best schedule.
//  2. If the shop is small, enumerate its schedules (Giffler and Thompson 1960). Stop if that proves an optimum.
//  3. Choose a local search. For makespan or maximum tardiness it is [tabu] search. For other objectives on
//     single machines it is annealing by [sweep]. Where neither applies it is the general [optimize.Annealer].
//  4. Spend the moves on a [population] of short runs of it, which share the cores. In place of either
//     annealing, a larger shop gets some passes of a rolling [window].
//  5. Stop when the moves are spent, or at a lower bound.
//  6. Insert idle time where inventory costs (Bollapragada and Sadeh 2004), and execute the sequences.
package search

import (
	"context"
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/fact"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/optimize"
	"github.com/shopsim/shopsim/policies/internal/planning/population"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/tabu"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/sim"
)

// Search optimizes the shop as planned, and executes the result by its sequences.
type Search struct {
	follow.Static
	Moves int
}

// Plan implements [sim.Planner].
func (p *Search) Plan(ctx context.Context, problem *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	g, moves := schedule.GraphOf(problem), p.Moves
	if moves == budget.Auto {
		moves = MovesFor(problem, g)
	}
	best, made, proven, err := Solve(ctx, problem, g, moves, seed)
	if err != nil {
		return nil, err
	}
	plan := g.Plan(best)
	plan.Facts = []sim.Fact{fact.Count("moves", made), fact.Flag("proven", proven)}
	return plan, nil
}

// Solve optimizes a problem's graph, from the best of a few rules.
func Solve(ctx context.Context, problem *sim.Problem, g *schedule.Graph, moves int, seed sim.Seed) (best *schedule.Schedule, made int, proven bool, err error) {
	// Rules that take less than a second in all run to their end, so that any time limit gives a fair plan.
	const uninterruptedWork = 1e6
	floor, rules := trial.New(problem, true), StartingRules(problem.Shop)
	if budget.Affordable(problem, uninterruptedWork, len(rules)) < len(rules) {
		floor.StopWith(ctx)
	}
	best, _ = BestRun(g, floor, sim.Future{}, rules)
	if floor.Err() != nil {
		return nil, 0, false, floor.Err()
	}
	if best == nil {
		best = byEarliestStart(g)
	}
	made, proven = Improve(ctx, g, best, moves, seed.Rand())
	return best, made, proven, nil
}

// Improve improves a timed schedule. It returns how many moves it made, and whether the result
// is proven optimal.
func Improve(ctx context.Context, g *schedule.Graph, best *schedule.Schedule, moves int, random *rand.Rand) (made int, proven bool) {
	if len(g.Ops) <= mostEnumerated && !g.HasInventory() {
		result := optimize.Enumerate(ctx, g, best, optimize.ByMOD, moves/movesPerNode, random)
		if result.Proven {
			return 0, true
		}
	}
	bound := schedule.NewBounds(g).ByMachines(make([]models.Time, len(g.Machines)))
	improve := anneal
	if tabu.Applies(g) {
		improve, bound = searchByTabu, max(bound, tabu.Method{Graph: g}.Bound())
	} else if Rolls(g) {
		improve = roll
	}
	found, made := improve(ctx, g, best, moves, bound, random)
	if len(g.Ops) <= mostTimedExactly {
		g.InsertIdleTime(ctx, found)
	} else {
		g.Delay(found)
		g.Settle(found)
	}
	if g.Cost(found.Start, found.End) < g.Cost(best.Start, best.End) {
		best.Set(found)
	}
	return made, !schedule.Below(bound, g.Cost(best.Start, best.End))
}

// searchByTabu returns the best schedule that tabu search finds, and how many moves it made.
func searchByTabu(ctx context.Context, g *schedule.Graph, start *schedule.Schedule, moves int, enough float64, random *rand.Rand) (found *schedule.Schedule, made int) {
	method := tabu.Method{Graph: g}
	fittest, made := population.Evolve(ctx, g, method, method.SolutionOf(start), moves, enough, sim.Seed(random.Uint64()))
	return method.Time(fittest.Solution), made
}
