// Package chains is simulated annealing for jobs that are chains on single machines, under any
// objective without inventory.
//
//  1. A cursor goes through the order of all operations, again and again.
//  2. Where the critical path of a job that costs leaves an operation by its machine, that operation changes
//     order with a later one of its block.
//  3. Only what follows the cursor is timed. Each operation carries the weight of the critical paths through
//     it, which bounds a move's cost from below. So most bad moves are rejected after a few operations.
//  4. Between passes, whole jobs move, and all operations fill the gaps.
package chains

import (
	"context"
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/population"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

const handled = models.Basics | models.Waits | models.WorkInProgress | models.Ranges

// Applies reports whether a graph has only the features that are handled, single machines, and no inventory.
func Applies(g *schedule.Graph) bool {
	return g.HasOnly(handled) && len(g.Free) == len(g.Machines) && !g.HasInventory() && len(g.Ops) > 0
}

// Method is the annealer on a graph to which it [Applies].
type Method struct {
	*schedule.Graph
	// Moves are those of all runs together.
	Moves int
}

// RunLength implements [population.Method]. A small budget is best spent on a few thorough coolings. A large one is
// best spent on very many short ones, since crossovers then do more of the work.
func (m Method) RunLength() int {
	square := float64(len(m.Ops) * len(m.Ops))
	return int(max(shortestCooling, min(mendingLength, shorteningFrom*mendingLength*square/float64(max(1, m.Moves)))) * square)
}

// damping lowers temperatures where heat would undo more than there are moves to mend.
func (m Method) damping() float64 {
	return math.Sqrt(min(1, float64(max(1, m.Moves))/(mendingLength*float64(len(m.Ops)*len(m.Ops)))))
}

// Improve implements [population.Method].
func (m Method) Improve(ctx context.Context, run population.Run) (best population.Member, made int) {
	t, start := newTimer(m.Graph), run.Start
	hot, cold := hotForSum, coldForSum
	if m.Worst {
		hot, cold = hotForWorst, coldForWorst
	}
	switch run.Origin {
	case population.AtStart:
	case population.Anywhere:
		start = population.Solution{Order: m.jobByJob(run.Random.Perm(len(m.Jobs)))}
	case population.BetweenParents:
		start, hot = crossover(m.Graph, run.Start, run.Mate, run.Random), hot*childHeat
	}
	steps := t.stepsOf(start.Order)
	if run.Origin != population.AtStart {
		ends := make([]models.Time, len(steps))
		t.compact(steps, append(state{}, t.initial...), ends)
		t.sortByTime(steps, ends)
	}
	a, scale := newAnnealer(t, steps, run.Random), m.DelayCost()*m.damping()
	made = a.cool(ctx, run.Moves, hot*scale, cold*scale, run.Enough)
	return population.Member{Solution: population.Solution{Order: a.orderOf(a.best)}, Cost: a.least}, made
}

// jobByJob returns the order that takes some jobs one after another.
func (m Method) jobByJob(jobs []int) (order []int) {
	for _, j := range jobs {
		for op := m.Jobs[j].First; op < m.Jobs[j].End; op++ {
			order = append(order, op)
		}
	}
	return order
}
