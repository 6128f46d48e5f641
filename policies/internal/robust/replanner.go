package robust

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// replanner runs a static shop. Each machine keeps to the order in force, which is revised over
// fresh futures before a choice.
type replanner struct {
	reviser
	futures   *futures
	lists     [][]int       // by machine: the floor's numbers of the operations yet to start
	notBefore []models.Time // by the floor's numbers
}

func newReplanner(problem *sim.Problem, order []int, work float64) *replanner {
	g, count := schedule.GraphOf(problem), 1
	if trial.Disturbed(problem) {
		count = affordableFutures(revisionFutures, len(g.Ops), work/leastRevisions)
	}
	c := &replanner{futures: newFutures(problem, g, count), lists: make([][]int, len(g.Machines)), notBefore: make([]models.Time, len(g.Ops))}
	c.reviser = newReviser(g, c.futures, work/float64(max(1, len(g.Ops))))
	c.damped = revisesSeldom(work, len(g.Ops))
	if g.HasInventory() {
		c.credit = max(c.credit, creditToBegin*c.samplingCost(count)) // the first revision sets the start times
	}
	c.setSequences(order)
	return c
}

func (c *replanner) setSequences(order []int) {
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

func idleUnits(s *sim.State, machine schedule.Machine) (idle int) {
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
	order := c.revise(s, c.current(), len(c.futures.graphs))
	for op, start := range c.futures.timetable(order) {
		c.notBefore[c.graph.Ops[op].Number] = start
	}
	c.setSequences(order)
}
