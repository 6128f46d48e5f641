package robust

import (
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/sim"
)

// moves returns those of a search for a first plan.
func (r *Robust) moves(problem *sim.Problem) int {
	return int(r.Effort * float64(search.Moves(problem)) / planDivisor)
}

// sizeShare is the share of a full budget that a shop has use for.
func sizeShare(operations int) float64 {
	return min(1, max(leastSize, float64(operations))/fullSize)
}

// allowance returns the work that each operation adds to a run's credit.
func (r *Robust) allowance(g *schedule.Graph) float64 {
	return r.Effort * operationWork * sizeShare(len(g.Ops))
}

// roll returns one that does some work at the full size, and less on a smaller shop.
func (r *Robust) roll(problem *sim.Problem, g *schedule.Graph, fullWork float64) window.Roll {
	share := sizeShare(len(g.Ops))
	work := r.Effort * fullWork * share * share
	perOperation := work / float64(max(1, len(g.Ops)))
	if !r.Fixed {
		perOperation = work / windowSize(g)
	}
	return window.Roll{
		Problem: problem, Blocks: blocksFor(g, perOperation/hedgeBlockWork), Work: work,
		Hot: hedgeHot, Cold: hedgeCold, Rounds: hedgeRounds, Chains: hedgeChains,
	}
}

func windowSize(g *schedule.Graph) float64 {
	return float64(max(1, min(len(g.Ops), window.SizeFor(g))))
}

// blocksFor returns how many blocks of futures some work for each operation is best spread over. A
// small window needs few moves, and so can have many futures.
func blocksFor(g *schedule.Graph, work float64) int {
	size := max(leastSize, windowSize(g))
	return int(max(1, min(mostBlocks, work/(blockWork*size*size))))
}

// workToKeepUp is the allowance with which a window can be revised at about every choice.
func workToKeepUp(g *schedule.Graph) float64 {
	return loadsToKeepUp * window.LoadWork(windowSize(g), 1)
}

func keepsUp(g *schedule.Graph, allowance float64) bool { return allowance >= workToKeepUp(g) }

// lookaheadWork is that of copying a state, starting some operations from it, and scanning queues for them.
func lookaheadWork(g *schedule.Graph, started, scanned int) float64 {
	return workToCopy*float64(len(g.Ops)+len(g.Free)) + workToStart*float64(started) + workToScan*float64(scanned)
}
