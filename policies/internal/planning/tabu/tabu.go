// Package tabu minimizes makespan or maximum tardiness by tabu search, and mixes solutions by path
// relinking, after Peng, Lü and Cheng (2015). Each step is:
//
//  1. Draw a critical path. A block is a stretch of it on one unit.
//  2. Estimate each move within a block from the longest paths to and from its operations (N7; Zhang, Li,
//     Guan and Rao 2007), and each move of a critical operation to another unit (Mastrolilli and Gambardella 2000).
//  3. Make the best move that is not tabu, or that promises a new best.
//  4. For some steps, make it tabu to put back any pair that the move reversed, or to return to the unit that it left.
package tabu

import (
	"context"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/population"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// handled are the features with which each operation has one predecessor in its job, and a length that depends on its machine alone.
const handled = models.Basics | models.Alternatives | models.Waits | models.WorkInProgress | models.Ranges

// Applies reports whether a graph has only those and no outages, and its cost is its longest path.
func Applies(g *schedule.Graph) bool {
	return g.HasOnly(handled) && !g.HasStops() && g.Worst && len(g.Ops) > 0
}

// Method is tabu search on a graph to which it [Applies].
type Method struct{ *schedule.Graph }

// SolutionOf returns the solution that a schedule follows.
func (m Method) SolutionOf(s *schedule.Schedule) population.Solution {
	if !m.Flexible() && len(m.Free) == len(m.Machines) {
		return population.Solution{Order: s.Order}
	}
	return population.Solution{Order: s.Order, Units: s.Unit}
}

// Time returns the earliest schedule that follows a solution.
func (m Method) Time(s population.Solution) *schedule.Schedule {
	timed := m.Fit(&schedule.Schedule{})
	timed.Order = s.Order
	for op := range timed.Unit {
		timed.Unit[op] = unitIn(m.Graph, s, op)
	}
	m.Graph.Time(timed)
	return timed
}

// RunLength implements [population.Method].
func (m Method) RunLength() int { return int(runLength * float64(len(m.Ops)*len(m.Ops))) }

// Improve implements [population.Method]. A move is the work of timing all operations, so a step counts as one or a few.
func (m Method) Improve(ctx context.Context, run population.Run) (best population.Member, made int) {
	best.Solution = run.Start.Clone()
	if run.Origin == population.BetweenParents {
		m.relink(ctx, best.Solution, run.Mate, run.Random)
	}
	s, perMove := newSearch(m.Graph, best.Solution, run.Random), stepWork+len(m.Ops)
	s.run(ctx, best.Solution, min(run.Moves, math.MaxInt32)*perMove, func(length models.Time) bool {
		return !schedule.Below(run.Enough, m.costOf(length))
	})
	best.Cost = m.costOf(s.shortest)
	return best, min(run.Moves, s.work/perMove)
}

// costOf returns the objective for a longest path. All jobs that cost have one weight.
func (m Method) costOf(length models.Time) float64 {
	costly := slices.IndexFunc(m.Jobs, func(job schedule.Job) bool { return job.Weight > 0 })
	return m.Jobs[max(0, costly)].Weight * float64(max(0, length))
}
