package schedule

import "github.com/shopsim/shopsim/models"

// Run returns when an operation that could begin on a unit at a time starts and ends, given the
// announced outages.
func (g *Graph) Run(op, unit int, ready models.Time) (start, end models.Time) {
	if g.stops == nil {
		return ready, ready + g.Ops[op].Time
	}
	return g.runAroundStops(op, unit, ready)
}

func (g *Graph) runAroundStops(op, unit int, ready models.Time) (start, end models.Time) {
	o, stops := &g.Ops[op], &g.stops[unit]
	start = stops.Up(ready)
	return start, stops.Finish(start, o.Time, g.Machines[o.Machine].Restart)
}

func (g *Graph) ready(s *Schedule, op int) models.Time {
	job, ready := &g.Jobs[g.Ops[op].Job], s.End[max(0, op-1)]
	if first := job.Ready; op == job.First {
		ready = first
	}
	return ready
}

// Time starts each operation as early as its job and its unit allow: the longest paths.
func (g *Graph) Time(s *Schedule) { g.forward(s, false) }

// forward is Time, but with keepDelays an operation that holds inventory starts no earlier than it did.
func (g *Graph) forward(s *Schedule, keepDelays bool) {
	s.edge = append(s.edge[:0], g.Free...)
	for _, op := range s.Order {
		unit := s.Unit[op]
		ready := max(g.ready(s, op), s.edge[unit])
		if keepDelays && g.Ops[op].Holding > 0 {
			ready = max(ready, s.Start[op])
		}
		s.Start[op], s.End[op] = g.Run(op, unit, ready)
		s.edge[unit] = s.End[op]
	}
}

// Place is Time, but it also chooses units: the one that ends each operation first, and among
// equals the one that would stand idle least.
func (g *Graph) Place(s *Schedule) {
	s.edge = append(s.edge[:0], g.Free...)
	units, starts, ends, edge := s.Unit, s.Start, s.End, s.edge
	for _, op := range s.Order {
		machine, ready := &g.Machines[g.Ops[op].Machine], g.ready(s, op)
		best := machine.First
		if g.stops == nil && machine.End == best+1 { // searches spend most of their time here
			start := max(ready, edge[best])
			end := start + g.Ops[op].Time
			units[op], starts[op], ends[op], edge[best] = best, start, end, end
			continue
		}
		start, end := g.Run(op, best, max(ready, s.edge[best]))
		for unit := best + 1; unit < machine.End; unit++ {
			if from, to := g.Run(op, unit, max(ready, s.edge[unit])); to < end || to == end && s.edge[unit] > s.edge[best] {
				best, start, end = unit, from, to
			}
		}
		s.Unit[op], s.Start[op], s.End[op], s.edge[best] = best, start, end, end
	}
}
