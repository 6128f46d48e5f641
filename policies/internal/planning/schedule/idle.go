package schedule

import (
	"context"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule/mincost"
)

// InsertIdleTime times a schedule's sequences at the least cost of tardiness and inventory
// (Bollapragada and Sadeh 2004, A.4). With hours or announced outages the result is feasible, and no worse
// than that of [Graph.Delay], but need not be optimal.
//
// The linear program is the dual of a flow in which holding costs are supplies and deliveries demands.
func (g *Graph) InsertIdleTime(ctx context.Context, s *Schedule) {
	g.InsertIdleTimeWithin(ctx, s, math.Inf(1))
}

// InsertIdleTimeWithin is InsertIdleTime with a bound on the nodes that its searches for paths settle. Where
// that is too low, the result is still no worse than that of [Graph.Delay].
func (g *Graph) InsertIdleTimeWithin(ctx context.Context, s *Schedule, work float64) {
	g.Time(s)
	if !g.HasInventory() {
		return
	}
	n := g.network(s)
	n.Work = work
	for op := len(s.Order) - 1; op >= 0; op-- {
		n.Supply(ctx, s.Order[op], g.DelayGain(s.Order[op]))
	}
	quick := &Schedule{}
	quick.Set(s)
	g.Time(quick)
	g.Delay(quick)
	g.Settle(quick)
	copy(s.Start, n.Time)
	g.Settle(s)
	if Below(g.Cost(quick.Start, quick.End), g.Cost(s.Start, s.End)) {
		s.Set(quick)
	}
}

// network has a node for each operation's start, and one for each job's delivery.
func (g *Graph) network(s *Schedule) *mincost.Network {
	const rounding = 1e-10
	origin := len(g.Ops) + len(g.Jobs)
	n := mincost.New(origin)
	length := func(op int) models.Time { return s.End[op] - s.Start[op] }
	last := slices.Repeat([]int{None}, len(g.Free)) // by unit
	for _, op := range s.Order {
		for before := range g.Predecessors(op) {
			n.Link(before, op, length(before))
		}
		if unit := s.Unit[op]; unit != None {
			if before := last[unit]; before != None {
				n.Link(before, op, length(before))
			}
			last[unit] = op
		}
		n.Link(origin, op, s.Start[op])
	}
	for j, job := range g.Jobs {
		delivery, demand := len(g.Ops)+j, job.Weight+job.Held
		n.Link(origin, delivery, job.Due)
		n.Link(job.End-1, delivery, length(job.End-1))
		for _, op := range g.Ops[job.First:job.End] {
			demand += op.Holding
			n.Tolerance = max(n.Tolerance, rounding*op.Holding)
		}
		n.Demand(delivery, demand)
	}
	return n
}
