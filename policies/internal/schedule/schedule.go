package schedule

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

// SortByStart puts the order in order of time, which keeps it valid.
func (s *Schedule) SortByStart() {
	slices.SortStableFunc(s.Order, func(a, b int) int { return cmp.Compare(s.Start[a], s.Start[b]) })
}

// Plan returns a schedule as a plan for a follower. Only operations that hold inventory wait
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
