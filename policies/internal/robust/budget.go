package robust

import (
	"github.com/shopsim/shopsim/policies/internal/optimize"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/sim"
)

// work scales a budget by the effort. It is less for a small shop.
func (r *Robust) work(full float64, problem *sim.Problem) float64 {
	share := min(1, max(leastSizeShare, float64(problem.Shop.Operations())/fullSize))
	return r.Effort * full * share * share / search.Slowdown(problem)
}

// moveWork returns the work of one move on a graph, priced in some futures.
func moveWork(g *schedule.Graph, futures int) float64 {
	each := len(g.Ops) * futures
	if !optimize.IsPlain(g) {
		each *= search.SlowWork
	}
	return float64(moveOverhead + each)
}

// affordableFutures is as many as wanted, unless drawing them takes too much work or memory.
func affordableFutures(wanted, operations int, work float64) int {
	return max(1, min(wanted, int(min(work/samplingParts/samplingWork, mostSampled))/max(1, operations)))
}

// revisesSeldom reports whether a run's work is too little to revise the order at every choice.
func revisesSeldom(work float64, operations int) bool {
	return work/float64(max(1, operations)) < allowanceToKeepUp*float64(samplingWork*operations*revisionFutures)
}
