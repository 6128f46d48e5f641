// Package robust keeps one order of the operations yet to start, and optimizes it for its mean cost
// over sampled futures (sample average approximation).
//
//  1. Plan: a short [search] on the planned times gives the order.
//  2. Hedge: anneal it over futures sampled from the start.
//  3. Run: before a choice, sample new futures from the present state and anneal what is left of the
//     order. Each machine keeps to its sequence, and a revision may give an operation another.
//     Each operation that starts pays for more such work.
//  4. Where that work is too little to revise at every choice, try three ways on training futures and
//     take the best: the order as sequences, the order as priorities, or a dispatching rule.
//  5. On random arrivals, order the jobs present on their planned times. Queued work is penalized,
//     because it will delay jobs that arrive later.
package robust

import (
	"cmp"
	"context"

	"github.com/shopsim/shopsim/policies/internal/budget"
	"github.com/shopsim/shopsim/policies/internal/optimize"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// Robust keeps one order of the operations yet to start, and anneals it over sampled futures:
// once before the shop runs, and again from the present state as it runs.
type Robust struct{ Effort float64 }

// graphOf returns the graph of a whole shop, in which no job is released late.
func graphOf(problem *sim.Problem) *schedule.Graph {
	g := schedule.GraphOf(problem)
	g.Releases = false
	return g
}

// sequencesOf stores a solution in a plan: its order, and its pools if it has any.
func sequencesOf(solution optimize.Solution) [][]int {
	if solution.Pools == nil {
		return [][]int{solution.Order}
	}
	return [][]int{solution.Order, solution.Pools}
}

func solutionOf(plan *sim.Plan) optimize.Solution {
	solution := optimize.Solution{Order: plan.Sequences[0]}
	if len(plan.Sequences) > 1 {
		solution.Pools = plan.Sequences[1]
	}
	return solution
}

// Plan implements [sim.Planner].
func (r *Robust) Plan(ctx context.Context, problem *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	if problem.Shop.Arrivals != nil {
		return &sim.Plan{}, nil
	}
	g := graphOf(problem)
	best, _, _, err := search.Solve(ctx, problem, g, int(r.Effort*float64(search.MovesFor(problem, g))/planDivisor), seed)
	if err != nil {
		return nil, err
	}
	best.SortByStart()
	return &sim.Plan{Sequences: sequencesOf(optimize.SolutionOf(g, best)), Cost: g.Cost(best.Start, best.End), Costed: true}, nil
}

// Hedge implements [sim.Hedger].
func (r *Robust) Hedge(ctx context.Context, problem *sim.Problem, plan *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	if len(plan.Sequences) == 0 || !trial.Disturbed(problem) {
		return plan, nil
	}
	g := graphOf(problem)
	work := r.work(hedgeWork, problem)
	f := newFutures(problem, g, affordableFutures(hedgeFutures, len(g.Ops), work))
	f.sample(ctx, nil, seed.For("training"))
	if f.sandbox.Err() != nil {
		return nil, f.sandbox.Err()
	}
	hedged := plan
	if !f.sandbox.Stopped() {
		a := optimize.NewAnnealer(g, f, seed.Rand())
		a.Begin(solutionOf(plan))
		a.Cool(ctx, int(work/moveWork(g, len(f.graphs))), hedgeHot, hedgeCold, 0)
		f.timetable(a.Best)
		hedged = &sim.Plan{Sequences: sequencesOf(a.Best), Cost: a.Least, Costed: true}
	}
	if !revisesSeldom(r.work(replicationWork, problem), len(g.Ops)) {
		return hedged, nil
	}
	return r.bestWay(ctx, problem, plan, hedged, seed.For("ways"))
}

// The ways to run a static shop are a plan's first value. Those from byRule on are the starting rules.
// The second value is the best of those.
const (
	bySequence = iota
	byPriority
	byRule
)

// bestWay is for a shop that is too large for the order to be revised at each choice. Machines that
// keep to a stale order wait in vain, so the ways are tried out on training futures. The rules come
// first, since they are quick, and the first rule stands if there is no time to try any.
func (r *Robust) bestWay(ctx context.Context, problem *sim.Problem, planned, hedged *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	floor, futures := trial.New(problem, false), budget.Affordable(problem.Shop, trainingWork, trainingFutures)
	floor.StopWith(ctx)
	var best *sim.Plan
	var ways []int
	bestRule := 0
	for rule := range search.StartingRules(problem.Shop) {
		ways = append(ways, byRule+rule)
	}
	for _, way := range append(ways, byPriority, bySequence) {
		plan := &sim.Plan{Sequences: planned.Sequences, Values: []float64{float64(way), float64(bestRule)}}
		if way == bySequence {
			plan.Sequences = hedged.Sequences
		}
		plan.Facts = []sim.Fact{{Name: "way", Text: []string{"sequence", "priority", "rule"}[min(way, byRule)]}}
		cost := floor.Expected(func() sim.Controller { return r.Controller(problem, plan) }, seed, futures)
		if floor.Stopped() {
			return cmp.Or(best, plan), floor.Err()
		}
		plan.Cost, plan.Costed = cost, true
		// A tie goes to the order, and among rules to the first.
		if best == nil || cost < best.Cost || cost == best.Cost && way < byRule {
			best = plan
			if way >= byRule {
				bestRule = way - byRule
			}
		}
	}
	return best, nil
}

// Controller implements [sim.Policy].
func (r *Robust) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	if a := problem.Shop.Arrivals; a != nil {
		operations := (a.Warmup + a.Measured) * (a.Routing.Operations[0] + a.Routing.Operations[1]) / 2
		return newDynamicController(problem, r.Effort*replicationWork/congestionWork/float64(max(1, operations))/search.Slowdown(problem))
	}
	way, bestRule, work := bySequence, 0, r.work(replicationWork, problem)
	if len(plan.Values) > 0 {
		way = int(plan.Values[0])
	}
	if len(plan.Values) > 1 {
		bestRule = int(plan.Values[1])
	}
	switch way {
	case bySequence:
		return newReplanner(problem, solutionOf(plan), work)
	case byPriority:
		return newPrioritizer(problem, solutionOf(plan), bestRule, work)
	}
	return search.StartingRules(problem.Shop)[way-byRule]
}
