package schedule

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
	"github.com/shopsim/shopsim/sim"
)

// Schedule puts a graph's operations on units, at times.
type Schedule struct {
	// Order lists all operations so that each comes after its predecessors, and those before it on its unit.
	Order []int
	// By operation. Start is when the unit takes it, and begins the setup.
	Unit              []int
	Setup, Start, End []models.Time

	// By unit, for the pass under way.
	edge   []models.Time
	family []models.Family
}

func (s *Schedule) begin(g *Graph) {
	s.edge, s.family = append(s.edge[:0], g.Free...), append(s.family[:0], g.Family...)
}

// Fit sizes a schedule for the graph, and empties its order.
func (g *Graph) Fit(s *Schedule) *Schedule {
	n := len(g.Ops)
	s.Order, s.Unit = s.Order[:0], buffer.Resized(s.Unit, n)
	s.Start, s.End = buffer.Resized(s.Start, n), buffer.Resized(s.End, n)
	s.Setup = buffer.Resized(s.Setup, n)
	for op := range g.Ops {
		if g.Ops[op].IsWait() {
			s.Unit[op] = None
		}
	}
	return s
}

// Set makes the schedule a copy of another.
func (s *Schedule) Set(from *Schedule) {
	s.Order, s.Unit = append(s.Order[:0], from.Order...), append(s.Unit[:0], from.Unit...)
	s.Setup = append(s.Setup[:0], from.Setup...)
	s.Start, s.End = append(s.Start[:0], from.Start...), append(s.End[:0], from.End...)
}

// Recorded returns the schedule of a floor's last run, which must be of the graph's operations.
// Those that were in progress in a copied state are passed over.
func (g *Graph) Recorded(floor *sim.Floor) *Schedule {
	s, nodes := g.Fit(&Schedule{}), g.Nodes(nil)
	for _, executions := range [][]models.Execution{floor.Schedule().Operations, floor.Schedule().Waits} {
		for _, e := range executions {
			if e.Operation >= len(nodes) || nodes[e.Operation] == None {
				continue
			}
			op := nodes[e.Operation]
			s.Order, s.Unit[op], s.Start[op], s.End[op] = append(s.Order, op), e.Unit, e.Start, e.End
			s.Setup[op] = e.Setup
		}
	}
	if !g.detailed {
		return s
	}
	for _, job := range g.Jobs {
		if op := job.First; g.Ops[op].Number == None {
			finish := floor.State().Job(job.Index).Finish
			s.Order, s.Start[op], s.End[op] = append(s.Order, op), finish, finish
		}
	}
	g.Mend(s.Order, true)
	s.SortByStart()
	return s
}

// Nodes returns the graph's operations by the floor's numbers, in buffer if that is large enough.
func (g *Graph) Nodes(buffer []int) []int {
	buffer = buffer[:0]
	for op := range g.Ops {
		if g.Ops[op].Number == None {
			continue
		}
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
	s.edge = buffer.Resized(s.edge, len(sequences))
	clear(s.edge)
	for placed := -1; placed < len(s.Order); {
		placed = len(s.Order)
		for unit, sequence := range sequences {
			for _, op := range sequence[s.edge[unit]:] {
				if !g.arrangeWaits(s, op) {
					break
				}
				s.Order, s.Unit[op], s.Start[op] = append(s.Order, op), unit, 1
				s.edge[unit]++
			}
		}
	}
	for op := 0; g.detailed && op < len(g.Ops); op++ {
		g.arrangeWait(s, op)
	}
	return len(s.Order) == len(g.Ops)
}

// arrangeWaits places the waits before an operation, and reports whether all its predecessors are then placed.
func (g *Graph) arrangeWaits(s *Schedule, op int) bool {
	for before := range g.Predecessors(op) {
		g.arrangeWait(s, before)
		if s.Start[before] == 0 {
			return false
		}
	}
	return true
}

func (g *Graph) arrangeWait(s *Schedule, op int) {
	if s.Start[op] != 0 || !g.Ops[op].IsWait() {
		return
	}
	ready := g.arrangeWaits(s, op)
	if ready {
		s.Order, s.Start[op] = append(s.Order, op), 1
	}
}

// SortByStart puts the order in order of time, which keeps it valid.
func (s *Schedule) SortByStart() {
	slices.SortStableFunc(s.Order, func(a, b int) int { return cmp.Compare(s.Start[a], s.Start[b]) })
}

// Plan returns a schedule as a plan for a follower. Only operations that gain by a delay wait
// for their time.
func (g *Graph) Plan(s *Schedule) *sim.Plan {
	plan := &sim.Plan{Sequences: make([][]int, len(g.Free)), Cost: g.Cost(s.Start, s.End), Costed: true}
	for _, op := range s.Order {
		if unit := s.Unit[op]; unit != None {
			plan.Sequences[unit] = append(plan.Sequences[unit], g.Ops[op].Number)
		}
	}
	plan.Times = g.StartTimes(s.Start)
	return plan
}

// StartTimes returns a plan's times for some starts: those that gain by a delay, by the floor's numbers.
func (g *Graph) StartTimes(starts []models.Time) []models.Time {
	if !g.HasInventory() {
		return nil
	}
	times := make([]models.Time, len(g.Nodes(nil)))
	for op, o := range g.Ops {
		if g.DelayGain(op) > 0 {
			times[o.Number] = starts[op]
		}
	}
	return times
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
