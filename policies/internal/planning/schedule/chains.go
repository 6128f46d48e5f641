package schedule

import "github.com/shopsim/shopsim/models"

// These are quicker forms of Place and Delay, for a graph that is not detailed. Bollapragada and Sadeh's annealing takes
// more than twice as long without them. A test holds them equal.

func (g *Graph) readyInChain(s *Schedule, op int) models.Time {
	job, ready := &g.Jobs[g.Ops[op].Job], s.End[max(0, op-1)]
	if first := job.Ready; op == job.First {
		ready = first
	}
	return ready
}

func (g *Graph) placeChains(s *Schedule) {
	s.edge = append(s.edge[:0], g.Free...)
	units, starts, ends, edge := s.Unit, s.Start, s.End, s.edge
	for _, op := range s.Order {
		machine, ready := &g.Machines[g.Ops[op].Machine], g.readyInChain(s, op)
		best := machine.First
		if g.tables == nil && machine.End == best+1 { // searches spend most of their time here
			start := max(ready, edge[best])
			end := start + g.Ops[op].Time
			units[op], starts[op], ends[op], edge[best] = best, start, end, end
			continue
		}
		start, end := g.Run(op, best, 0, max(ready, s.edge[best]))
		for unit := best + 1; unit < machine.End; unit++ {
			if from, to := g.Run(op, unit, 0, max(ready, s.edge[unit])); to < end || to == end && s.edge[unit] > s.edge[best] {
				best, start, end = unit, from, to
			}
		}
		s.Unit[op], s.Start[op], s.End[op], s.edge[best] = best, start, end, end
	}
}

func (g *Graph) delayChains(s *Schedule) {
	order, starts, ends, edge := s.Order, s.Start, s.End, s.edge
	for i := len(order) - 1; i >= 0; i-- {
		op := order[i]
		o, unit := &g.Ops[op], s.Unit[op]
		// Both are worked out, which spares a branch that is hard to predict.
		job := &g.Jobs[o.Job]
		limit, next := max(ends[op], job.Due), starts[min(op+1, len(order)-1)]
		if op+1 < job.End {
			limit = next
		}
		limit = min(limit, edge[unit])
		if g.tables == nil {
			starts[op] = max(starts[op], limit-o.Time)
			ends[op] = starts[op] + o.Time
		} else {
			starts[op], ends[op] = g.Run(op, unit, 0, g.Latest(op, unit, 0, starts[op], limit))
		}
		edge[unit] = starts[op]
	}
}
