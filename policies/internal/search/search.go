// Package search optimizes a shop for its planned times, under any objective.
//
//  1. Run a few dispatching rules under each routing, and take the best schedule.
//  2. If the shop is small, enumerate its schedules (Giffler and Thompson 1960). Stop if that proves an optimum.
//  3. For makespan or maximum tardiness, spend the moves on a [population] of short runs of [tabu] search. For other
//     objectives on single machines, those runs are annealing of [chains]. Other shops, and large ones, get some
//     passes of a rolling [window]. Stop when the moves are spent, or at a lower bound.
//  4. Insert idle time where inventory costs (Bollapragada and Sadeh 2004). In a small shop with stops, or where lateness
//     may be cheaper than inventory, go on with the general optimizer, [floorsearch], and do that for each move.
//  5. Execute the sequences.
//
// On a shop with a feature that the window does not handle, the general optimizer takes the place of steps 2 to 4.
package search

import (
	"context"
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/chains"
	"github.com/shopsim/shopsim/policies/internal/planning/exact"
	"github.com/shopsim/shopsim/policies/internal/planning/fact"
	"github.com/shopsim/shopsim/policies/internal/planning/floorsearch"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/population"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/tabu"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/sim"
)

// Search optimizes the shop as planned, and executes the result by its sequences.
type Search struct {
	follow.Static
	Moves int
}

// Plan implements [sim.Planner].
func (p *Search) Plan(ctx context.Context, problem *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	moves, solve := p.Moves, solveOnFloor
	if moves == budget.Auto {
		moves = Moves(problem)
	}
	if window.Handles(problem.Shop) {
		solve = solveOnGraph
	}
	return solve(ctx, problem, moves, seed)
}

func withFacts(plan *sim.Plan, moves int, proven bool) *sim.Plan {
	plan.Facts = []sim.Fact{fact.Count("moves", moves), fact.Flag("proven", proven)}
	return plan
}

func solveOnFloor(ctx context.Context, problem *sim.Problem, moves int, seed sim.Seed) (*sim.Plan, error) {
	plan, made, err := floorsearch.New(problem, sim.Options{}).Plan(ctx, StartingRules(problem.Shop), moves, seed)
	if err != nil {
		return nil, err
	}
	return withFacts(plan, made, plan.Cost == 0), nil
}

func solveOnGraph(ctx context.Context, problem *sim.Problem, moves int, seed sim.Seed) (*sim.Plan, error) {
	// Rules that take less than a second in all run to their end, so that any time limit gives a fair plan.
	const uninterruptedWork = 1e6
	floor, rules := trial.New(problem, true), StartingRules(problem.Shop)
	if budget.Affordable(problem, uninterruptedWork, len(rules)) < len(rules) {
		floor.StopWith(ctx)
	}
	g := schedule.GraphOf(problem)
	best, _ := BestRun(g, floor, sim.Future{}, rules)
	if floor.Err() != nil {
		return nil, floor.Err()
	}
	if best == nil {
		best = byEarliestStart(g)
	}
	made, proven := Improve(ctx, g, best, moves, seed.Rand())
	return withFacts(g.Plan(best), made, proven), nil
}

// Improve improves a timed schedule. It returns how many moves it made, and whether the result
// is proven optimal.
func Improve(ctx context.Context, g *schedule.Graph, best *schedule.Schedule, moves int, random *rand.Rand) (made int, proven bool) {
	if len(g.Ops) <= mostEnumerated && exact.Proves(g) {
		result := exact.Enumerate(ctx, g, best, exact.ByMOD, moves/movesPerNode, random)
		if result.Proven {
			return 0, true
		}
	}
	bound := schedule.NewBounds(g).ByMachines(make([]models.Time, len(g.Machines)))
	improve := annealChains
	if tabu.Applies(g) {
		improve, bound = searchByTabu, max(bound, tabu.Method{Graph: g}.Bound())
	} else if Rolls(g) {
		improve = roll
	}
	found, made := improve(ctx, g, best, moves, bound, random)
	keepIfBetter(ctx, g, best, found)
	if len(g.Ops) <= mostTradedOff && (latenessIsCheap(g) || g.HasInventory() && g.HasStops()) {
		made += tradeOff(ctx, g, best, moves/max(1, len(g.Ops)), sim.Seed(random.Uint64()))
	}
	return made, !schedule.Below(bound, g.Cost(best.Start, best.End))
}

// keepIfBetter inserts idle time in a schedule that was found, and makes it the best if it then costs less.
func keepIfBetter(ctx context.Context, g *schedule.Graph, best, found *schedule.Schedule) {
	if len(g.Ops) <= mostTimedExactly {
		g.InsertIdleTime(ctx, found)
	} else {
		g.Delay(found)
		g.Settle(found)
	}
	if g.Cost(found.Start, found.End) < g.Cost(best.Start, best.End) {
		best.Set(found)
	}
}

// searchByTabu returns the best schedule that tabu search finds, and how many moves it made.
func searchByTabu(
	ctx context.Context, g *schedule.Graph, start *schedule.Schedule, moves int, enough float64, random *rand.Rand,
) (found *schedule.Schedule, made int) {
	method := tabu.Method{Graph: g}
	fittest, made := population.Evolve(ctx, g, method, method.SolutionOf(start), moves, enough, sim.Seed(random.Uint64()))
	return method.Time(fittest.Solution), made
}

// annealChains is the same for annealing.
func annealChains(
	ctx context.Context, g *schedule.Graph, start *schedule.Schedule, moves int, enough float64, random *rand.Rand,
) (found *schedule.Schedule, made int) {
	method := chains.Method{Graph: g, Moves: moves}
	fittest, made := population.Evolve(ctx, g, method, population.Solution{Order: start.Order}, moves, enough, sim.Seed(random.Uint64()))
	found = g.Fit(&schedule.Schedule{})
	found.Order = fittest.Order
	g.Place(found)
	return found, made
}
