package optimize

import (
	"slices"

	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// Solution is an order of a graph's operations, and where they run.
type Solution struct {
	Order []int
	// Pools is by operation, with None for waits. It is nil if the graph is not flexible.
	Pools []int
}

// SolutionOf returns the solution that a schedule follows. It shares the order.
func SolutionOf(g *schedule.Graph, s *schedule.Schedule) Solution {
	return Solution{s.Order, g.PoolsOf(s)}
}

// Set makes the solution a copy of another of the same problem.
func (s *Solution) Set(from Solution) {
	s.Order, s.Pools = append(s.Order[:0], from.Order...), append(s.Pools[:0], from.Pools...)
}

// Clone returns a copy.
func (s Solution) Clone() Solution { return Solution{slices.Clone(s.Order), slices.Clone(s.Pools)} }

// Time makes a schedule the earliest that follows the solution. It shares the order.
func (s Solution) Time(g *schedule.Graph, timed *schedule.Schedule) *schedule.Schedule {
	g.Fit(timed).Order = s.Order
	g.PlaceIn(timed, s.Pools)
	return timed
}
