package search

import (
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/sim"
)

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
func (r *Robust) work(budget float64, problem *sim.Problem) float64 {
	share := min(1, max(0.2, float64(problem.Shop.Operations())/100))
	return r.Effort * budget * share * share / slowdown(problem)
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

// movesFor is some ten seconds' worth at 300 operations. Smaller shops need far less, and larger
// ones get the same time.
func movesFor(problem *sim.Problem, g *graph.Graph) int {
	n := float64(len(g.Ops)) / 300
	moves := 11e6 * min(3*n*n, n, 1/n) / slowdown(problem)
	if !isPlain(g) {
		moves /= slowWork
	}
	return int(moves)
}

// Up to these sizes, an operation takes about the work that the budgets allow for it.
const (
	// usualTrials is the units that an operation is tried on, times the outages looked at on each.
	usualTrials = 64
	// usualQueue is the jobs to a machine.
	usualQueue = 100
	// usualLeap is the operations of a shop in which a whole job is moved, which takes quadratic time.
	usualLeap = 1000
)

// slowdown returns how many times more work than usual it takes to time an operation, in a shop
// with very large groups or very many outages. It is at least 1.
func slowdown(problem *sim.Problem) float64 {
	shop, units, outages, perOperation := problem.Shop, 0.0, 1.0, 0.0
	if shop.Arrivals == nil {
		perOperation = 1 / float64(max(1, shop.Operations()))
	}
	for _, machine := range shop.Machines {
		units = max(units, float64(machine.Units))
	}
	// Each move also goes through all units once.
	units = max(units, float64(shop.Units())*perOperation)
	meanTime := float64(shop.MeanTime())
	for _, o := range problem.Outages {
		if o.Every > 0 {
			outages += (1 + meanTime/float64(o.Every)) / float64(len(shop.Machines))
		} else {
			outages += perOperation
		}
	}
	return max(1, units*outages/usualTrials)
}

// leapShare returns the share of moves that move a whole job.
func leapShare(g *graph.Graph) float64 {
	// In a shop of more than mostOperations, one such move could take a second.
	const share, mostOperations = 0.02, 20 * usualLeap
	if !isPlain(g) || len(g.Ops) > mostOperations {
		return 0
	}
	return share * min(1, usualLeap/float64(len(g.Ops)))
}
