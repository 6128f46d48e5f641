package graph

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Schedule puts a graph's operations on units, at times.
type Schedule struct {
	// Order lists all operations so that each comes after those before it in its job and on its unit.
	Order []int
	// By operation.
	Unit       []int
	Start, End []models.Time

	edge []models.Time // by unit, for the pass under way
}

// Fit sizes a schedule for the graph, and empties its order.
func (g *Graph) Fit(s *Schedule) *Schedule {
	n := len(g.Ops)
	s.Order, s.Unit = s.Order[:0], slices.Grow(s.Unit[:0], n)[:n]
	s.Start, s.End = slices.Grow(s.Start[:0], n)[:n], slices.Grow(s.End[:0], n)[:n]
	return s
}

// Set makes the schedule a copy of another.
func (s *Schedule) Set(from *Schedule) {
	s.Order, s.Unit = append(s.Order[:0], from.Order...), append(s.Unit[:0], from.Unit...)
	s.Start, s.End = append(s.Start[:0], from.Start...), append(s.End[:0], from.End...)
}

// Recorded returns the schedule of a floor's last run, which must be of the graph's operations.
// Those that were in progress in a copied state are passed over.
func (g *Graph) Recorded(floor *sim.Floor) *Schedule {
	s, nodes := g.Fit(&Schedule{}), g.Nodes(nil)
	for _, e := range floor.Schedule().Operations {
		if e.Operation < len(nodes) && nodes[e.Operation] != None {
			op := nodes[e.Operation]
			s.Order, s.Unit[op], s.Start[op], s.End[op] = append(s.Order, op), e.Unit, e.Start, e.End
		}
	}
	return s
}

// Nodes returns the graph's operations by the floor's numbers, in buffer if that is large enough.
func (g *Graph) Nodes(buffer []int) []int {
	buffer = buffer[:0]
	for op := range g.Ops {
		for len(buffer) <= g.Ops[op].Number {
			buffer = append(buffer, None)
		}
		buffer[g.Ops[op].Number] = op
	}
	return buffer
}

// Arrange sets a schedule's order and units from each unit's sequence of operations. It reports
// false if those make a cycle.
func (g *Graph) Arrange(s *Schedule, sequences [][]int) bool {
	g.Fit(s)
	// Until the next pass, Start marks what is placed and edge counts along each sequence.
	clear(s.Start)
	s.edge = slices.Grow(s.edge[:0], len(sequences))[:len(sequences)]
	clear(s.edge)
	for placed := -1; placed < len(s.Order); {
		placed = len(s.Order)
		for unit, sequence := range sequences {
			for _, op := range sequence[s.edge[unit]:] {
				if before := g.Before(op); before != None && s.Start[before] == 0 {
					break
				}
				s.Order, s.Unit[op], s.Start[op] = append(s.Order, op), unit, 1
				s.edge[unit]++
			}
		}
	}
	return len(s.Order) == len(g.Ops)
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
		if limit = min(limit, edge[unit]); g.stops == nil {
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

// SortByStart puts the order in order of time, which keeps it valid.
func (s *Schedule) SortByStart() {
	slices.SortStableFunc(s.Order, func(a, b int) int { return cmp.Compare(s.Start[a], s.Start[b]) })
}

// Plan returns a schedule as a plan for a [Follower]. Only operations that hold inventory wait
// for their time.
func (g *Graph) Plan(s *Schedule) *sim.Plan {
	plan := &sim.Plan{Sequences: make([][]int, len(g.Free)), Cost: g.Cost(s.Start, s.End), Costed: true}
	for _, op := range s.Order {
		plan.Sequences[s.Unit[op]] = append(plan.Sequences[s.Unit[op]], g.Ops[op].Number)
	}
	if g.HasInventory() {
		plan.Times = make([]models.Time, len(g.Nodes(nil)))
		for op, o := range g.Ops {
			if o.Holding > 0 {
				plan.Times[o.Number] = s.Start[op]
			}
		}
	}
	return plan
}

// Adopt returns the earliest schedule that follows sequences of the floor's operation numbers.
func (g *Graph) Adopt(s *Schedule, sequences [][]int) *Schedule {
	nodes, own := g.Nodes(nil), make([][]int, len(sequences))
	for unit, sequence := range sequences {
		for _, number := range sequence {
			own[unit] = append(own[unit], nodes[number])
		}
	}
	g.Arrange(s, own)
	g.Time(s)
	return s
}
