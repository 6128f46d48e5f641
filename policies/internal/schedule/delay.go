package schedule

import "github.com/shopsim/shopsim/models"

// Latest returns the latest start on a unit at which an operation ends by a limit. It is no
// earlier than from, and only if even that is too late does the operation not end in time.
func (g *Graph) Latest(op, unit int, from, limit models.Time) models.Time {
	latest := max(from, limit-g.Ops[op].Time)
	if g.stops == nil {
		return latest
	}
	if _, end := g.Run(op, unit, latest); end <= limit {
		return latest
	}
	// Go back from the limit, stop by stop, until there is room for the work.
	o, stops := &g.Ops[op], &g.stops[unit]
	for left := max(1, o.Time); limit-left > from; {
		lastStart, lastEnd := stops.Next(limit - left)
		if lastStart >= limit {
			return limit - left
		}
		for start, end := stops.Next(lastEnd); start < limit && lastEnd < limit; start, end = stops.Next(end) {
			lastStart, lastEnd = start, end
		}
		if !g.Machines[o.Machine].Restart {
			left -= max(0, limit-lastEnd)
		}
		limit = lastStart
	}
	return from
}

// Delay starts each operation as late as it can without delaying any delivery. It is a quick way
// to insert idle time, and optimal unless lateness is cheaper than inventory.
func (g *Graph) Delay(s *Schedule) {
	for unit := range s.edge {
		s.edge[unit] = models.Never
	}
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
		if g.stops == nil {
			starts[op] = max(starts[op], limit-o.Time)
			ends[op] = starts[op] + o.Time
		} else {
			starts[op], ends[op] = g.runAroundStops(op, unit, g.Latest(op, unit, starts[op], limit))
		}
		edge[unit] = starts[op]
	}
}

// Settle moves back each operation that holds no inventory, since nothing is gained by its delay.
func (g *Graph) Settle(s *Schedule) { g.forward(s, true) }
