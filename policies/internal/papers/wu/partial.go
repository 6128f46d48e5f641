package wu

import (
	"slices"

	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// partial executes a preprocessed graph. On a machine with several units, "before" means
// starting no later, and an operation takes whichever unit is free.
type partial struct {
	*dispatch.Rule
	fixedMachines
	ordered bool
	graph   *schedule.Graph
	pending [][]int // by machine: the floor's numbers of the first subset's operations that have not started
	allowed []sim.Waiting
}

func newPartial(g *schedule.Graph, p *PFSL, machines fixedMachines) *partial {
	return &partial{Rule: p.Rule, fixedMachines: machines, ordered: p.Ordered, graph: g, pending: make([][]int, len(g.Machines))}
}

func (c *partial) reset(subset []int) *partial {
	for m := range c.pending {
		c.pending[m] = c.pending[m][:0]
	}
	for _, op := range subset {
		if m := c.optionOf(c.graph, op).Machine; m != schedule.None {
			c.pending[m] = append(c.pending[m], c.graph.Ops[op].Number)
		}
	}
	return c
}

func (c *partial) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	machine := s.MachineOf(unit)
	pending := c.pending[machine]
	if len(pending) == 0 {
		return c.Rule.Choose(s, unit, queue)
	}
	eligible := pending
	if c.ordered {
		eligible = pending[:1]
	}
	c.allowed = c.allowed[:0]
	for i := range queue {
		if slices.Contains(eligible, queue[i].Operation()) {
			c.allowed = append(c.allowed, queue[i])
		}
	}
	if len(c.allowed) == 0 {
		return sim.Wait()
	}
	op := c.allowed[c.Pick(dispatch.ChoiceOf(s, unit), c.allowed)].Operation()
	i := slices.Index(pending, op)
	c.pending[machine] = slices.Delete(pending, i, i+1)
	return sim.Start(dispatch.Position(queue, op))
}
