// Package sweep is simulated annealing for jobs that are chains on single machines, under any
// objective without inventory.
//
//  1. A cursor goes through the order of all operations, again and again.
//  2. Where the critical path of a job that costs leaves an operation by its machine, that operation changes
//     order with a later one of its block.
//  3. Only what follows the cursor is timed. Each operation carries the weight of the critical paths through
//     it, which bounds a move's cost from below. So most bad moves are rejected after a few operations.
//  4. Between sweeps, whole jobs move, and all operations fill the gaps.
package sweep

import (
	"context"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/optimize"
	"github.com/shopsim/shopsim/policies/internal/planning/population"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// Applies reports whether a graph has only single machines, fixed routes, waits and outages.
func Applies(g *schedule.Graph) bool {
	for unit := range g.Free {
		if g.Hours(unit) != nil {
			return false
		}
	}
	return len(g.Ops) > 0 && len(g.Free) == len(g.Machines) && !g.Flexible() && !g.HasSetups() && !g.HasAssemblies() && !g.HasInventory()
}

// Method is the annealer on a graph to which it [Applies].
type Method struct {
	*schedule.Graph
	// Moves are those of all runs together.
	Moves int
}

// RunLength implements [population.Method].
func (m Method) RunLength() int {
	operations := len(m.Ops)
	return int(max(shortestCooling, optimize.CoolingLength(m.Moves, operations)) * float64(operations*operations))
}

// Improve implements [population.Method].
func (m Method) Improve(ctx context.Context, run population.Run) (best population.Member, made int) {
	t, start := newTimer(m.Graph), run.Start
	hot, cold := optimize.Temperatures(m.Graph)
	switch run.Origin {
	case population.AtStart:
	case population.Anywhere:
		start = optimize.Solution{Order: m.jobByJob(run.Random.Perm(len(m.Jobs)))}
	case population.BetweenParents:
		start, hot = optimize.Crossover(m.Graph, run.Start, run.Mate, run.Random), hot*optimize.ChildHeat
	}
	steps := t.stepsOf(start.Order)
	if run.Origin != population.AtStart {
		ends := make([]models.Time, len(steps))
		t.compact(steps, append(state{}, t.initial...), ends)
		t.sortByTime(steps, ends)
	}
	a, scale := newAnnealer(t, steps, run.Random), m.DelayCost()*optimize.Damping(m.Moves, len(m.Ops))
	made = a.cool(ctx, run.Moves, hot*scale, cold*scale, run.Enough)
	return population.Member{Solution: optimize.Solution{Order: a.orderOf(a.best)}, Cost: a.least}, made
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
