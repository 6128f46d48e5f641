package search

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// replanner runs a static shop. Each machine keeps to the standing order, which is revised over
// fresh futures before a choice.
type replanner struct {
	standing
	futures   *futures
	lists     [][]int       // by machine: the floor's numbers of the operations yet to start
	notBefore []models.Time // by the floor's numbers
}

const revisionFutures = 16

// scarce reports whether a run's work is too little to revise the order at every choice.
func scarce(work float64, operations int) bool {
	return work/float64(max(1, operations)) < 16*float64(samplingWork*operations*revisionFutures)
}

func newReplanner(problem *sim.Problem, order []int, work float64) *replanner {
	g, count := graph.Of(problem), 1
	if trial.Disturbed(problem) {
		// There should be work for some ten revisions at least.
		count = affordableFutures(revisionFutures, len(g.Ops), work/10)
	}
	c := &replanner{futures: newFutures(problem, g, count), lists: make([][]int, len(g.Machines)), notBefore: make([]models.Time, len(g.Ops))}
	c.standing = newStanding(g, c.futures, work/float64(max(1, len(g.Ops))))
	c.cautious = scarce(work, len(g.Ops))
	if g.HasInventory() {
		c.credit = max(c.credit, 4*c.setUp(count)) // the first revision sets the start times
	}
	c.enlist(order)
	return c
}

func (c *replanner) enlist(order []int) {
	c.adopt(order)
	for m := range c.lists {
		c.lists[m] = c.lists[m][:0]
	}
	for _, op := range order {
		o := &c.graph.Ops[op]
		c.lists[o.Machine] = append(c.lists[o.Machine], o.Number)
	}
}

func (c *replanner) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	machine := s.MachineOf(unit)
	open := len(c.lists[machine]) > 1 || c.notBefore[queue[0].Operation()] > 0 || c.revisedAt < 0
	if open && c.affords(s, len(c.futures.graphs)) {
		c.replan(s)
	}
	// Each idle unit of the machine stands for one of the first operations on its list.
	list, until := c.lists[machine], models.Never
	for i, op := range list[:min(len(list), idleUnits(s, c.graph.Machines[machine]))] {
		switch position := dispatch.Position(queue, op); {
		case position < 0:
		case c.notBefore[op] > s.Now():
			until = min(until, c.notBefore[op])
		default:
			copy(list[1:], list[:i])
			c.lists[machine] = list[1:]
			return c.start(queue, position)
		}
	}
	return sim.WaitUntil(until)
}

func idleUnits(s *sim.State, machine graph.Machine) (idle int) {
	for unit := machine.First; unit < machine.End; unit++ {
		if u := s.Unit(unit); u.Job < 0 && !u.Down {
			idle++
		}
	}
	return idle
}

func (c *replanner) replan(s *sim.State) {
	c.graph.Load(s)
	c.futures.sample(s.Context(), s, sim.Seed(s.Rand().Uint64()))
	c.futures.sandbox.EndRunOnError()
	endRunWithContext(s)
	order := c.revise(s, c.inForce(), len(c.futures.graphs))
	for op, start := range c.futures.timetable(order) {
		c.notBefore[c.graph.Ops[op].Number] = start
	}
	c.enlist(order)
}
