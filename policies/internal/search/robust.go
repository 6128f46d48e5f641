package search

import (
	"context"

	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// Robust keeps one order of the operations yet to start, and anneals it over sampled futures:
// once before the shop runs, and again from the present state as it runs.
type Robust struct{ Effort float64 }

// Work is counted in operations timed. The budgets are for an effort of 1.
const (
	hedgeWork       = 1e9
	replicationWork = 2e8
	// samplingWork is what it takes to draw an operation's time in one future.
	samplingWork = 60
	// slowWork is how many times more an operation takes where the quick evaluator does not apply.
	slowWork = 4
)

// work scales a budget by the effort. Below 100 operations there is less to search.
func (r *Robust) work(budget float64, operations int) float64 {
	share := min(1, max(0.2, float64(operations)/100))
	return r.Effort * budget * share * share
}

// moveWork returns the work of one move on a graph, priced in some futures.
func moveWork(g *graph.Graph, futures int) float64 {
	const overhead = 60
	each := len(g.Ops) * futures
	if !isPlain(g) {
		each *= slowWork
	}
	return float64(overhead + each)
}

// affordableFutures is as many as wanted, unless drawing them takes too much work or memory.
func affordableFutures(wanted, operations int, work float64) int {
	return max(1, min(wanted, int(min(work/10/samplingWork, 2e5))/max(1, operations)))
}

// Plan implements [sim.Planner].
func (r *Robust) Plan(ctx context.Context, problem *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	if problem.Shop.Arrivals != nil {
		return &sim.Plan{}, nil
	}
	g := graph.Of(problem)
	schedule, _, _, err := solve(ctx, problem, g, int(r.Effort*float64(movesFor(g))/4), seed)
	if err != nil {
		return nil, err
	}
	schedule.SortByStart()
	return &sim.Plan{Sequences: [][]int{schedule.Order}, Cost: g.Cost(schedule.Start, schedule.End), Costed: true}, nil
}

// Hedge implements [sim.Hedger]. Its plan has one sequence, which is the order.
func (r *Robust) Hedge(ctx context.Context, problem *sim.Problem, plan *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	if len(plan.Sequences) == 0 || !trial.Disturbed(problem) {
		return plan, nil
	}
	g := graph.Of(problem)
	work := r.work(hedgeWork, len(g.Ops))
	f := newFutures(problem, g, affordableFutures(32, len(g.Ops), work))
	if f.sample(nil, seed.For("training")); f.sandbox.Err() != nil {
		return nil, f.sandbox.Err()
	}
	w := newWalk(g, f, seed.Rand())
	w.begin(plan.Sequences[0])
	w.cool(ctx, int(work/moveWork(g, len(f.graphs))), 0.5, 0.05, 0)
	f.timetable(w.best)
	hedged := &sim.Plan{Sequences: [][]int{w.best}, Cost: w.least, Costed: true}
	if !scarce(r.work(replicationWork, len(g.Ops)), len(g.Ops)) {
		return hedged, nil
	}
	return r.bestWay(ctx, problem, plan, hedged, seed.For("ways"))
}

// The ways to run a static shop are a plan's one value. Those from byRule on are the starting rules.
const (
	bySequence = iota
	byPriority
	byRule
)

// bestWay is for a shop that is too large for the order to be revised at each choice. Machines that
// keep to a stale order wait in vain, so the ways are tried out on training futures.
func (r *Robust) bestWay(ctx context.Context, problem *sim.Problem, planned, hedged *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	floor, futures := trial.New(problem, false), trial.Affordable(problem.Shop, 2e5, 12)
	var best *sim.Plan
	for way := byRule + len(startingRules(problem.Shop)) - 1; way >= bySequence && (best == nil || ctx.Err() == nil); way-- {
		plan := &sim.Plan{Sequences: planned.Sequences, Values: []float64{float64(way)}, Costed: true}
		if way == bySequence {
			plan.Sequences = hedged.Sequences
		}
		plan.Facts = []sim.Fact{{Name: "way", Text: []string{"sequence", "priority", "rule"}[min(way, byRule)]}}
		plan.Cost = floor.Expected(func() sim.Controller { return r.Controller(problem, plan) }, seed, futures)
		if best == nil || plan.Cost <= best.Cost {
			best = plan
		}
	}
	return best, floor.Err()
}

// Controller implements [sim.Policy].
func (r *Robust) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	if a := problem.Shop.Arrivals; a != nil {
		operations := (a.Warmup + a.Measured) * (a.Routing.Operations[0] + a.Routing.Operations[1]) / 2
		// A move costs about twice as much here, for the charge on waiting work.
		return newOpenShop(problem, r.Effort*replicationWork/2/float64(max(1, operations)))
	}
	way, work := bySequence, r.work(replicationWork, problem.Shop.Operations())
	if len(plan.Values) > 0 {
		way = int(plan.Values[0])
	}
	switch way {
	case bySequence:
		return newReplanner(problem, plan.Sequences[0], work)
	case byPriority:
		return newPrioritizer(problem, plan.Sequences[0], work)
	}
	return startingRules(problem.Shop)[way-byRule]
}
