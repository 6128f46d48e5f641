package search

import (
	"cmp"
	"context"

	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// Robust keeps one order of the operations yet to start, and anneals it over sampled futures:
// once before the shop runs, and again from the present state as it runs.
type Robust struct{ Effort float64 }

// Plan implements [sim.Planner].
func (r *Robust) Plan(ctx context.Context, problem *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	if problem.Shop.Arrivals != nil {
		return &sim.Plan{}, nil
	}
	g := graph.Of(problem)
	schedule, _, _, err := solve(ctx, problem, g, int(r.Effort*float64(movesFor(problem, g))/4), seed)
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
	work := r.work(hedgeWork, problem)
	f := newFutures(problem, g, affordableFutures(32, len(g.Ops), work))
	f.sample(ctx, nil, seed.For("training"))
	if f.sandbox.Err() != nil {
		return nil, f.sandbox.Err()
	}
	hedged := plan
	if !f.sandbox.Stopped() {
		w := newWalk(g, f, seed.Rand())
		w.begin(plan.Sequences[0])
		w.cool(ctx, int(work/moveWork(g, len(f.graphs))), 0.5, 0.05, 0)
		f.timetable(w.best)
		hedged = &sim.Plan{Sequences: [][]int{w.best}, Cost: w.least, Costed: true}
	}
	if !scarce(r.work(replicationWork, problem), len(g.Ops)) {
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
// keep to a stale order wait in vain, so the ways are tried out on training futures. The rules come
// first, since they are quick, and the first rule stands if there is no time to try any.
func (r *Robust) bestWay(ctx context.Context, problem *sim.Problem, planned, hedged *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	floor, futures := trial.New(problem, false), trial.Affordable(problem.Shop, 2e5, 12)
	floor.StopWith(ctx)
	var best *sim.Plan
	var ways []int
	for rule := range startingRules(problem.Shop) {
		ways = append(ways, byRule+rule)
	}
	for _, way := range append(ways, byPriority, bySequence) {
		plan := &sim.Plan{Sequences: planned.Sequences, Values: []float64{float64(way)}}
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
		}
	}
	return best, nil
}

// Controller implements [sim.Policy].
func (r *Robust) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	if a := problem.Shop.Arrivals; a != nil {
		operations := (a.Warmup + a.Measured) * (a.Routing.Operations[0] + a.Routing.Operations[1]) / 2
		// A move costs about twice as much here, for the charge on waiting work.
		return newOpenShop(problem, r.Effort*replicationWork/2/float64(max(1, operations))/slowdown(problem))
	}
	way, work := bySequence, r.work(replicationWork, problem)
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
