package optimize

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/schedule"
)

// BranchOrder is how the enumeration ranks a node's branches.
type BranchOrder string

// The orders of Raman and Talbot 1993, section 4.
const (
	ByMOD    BranchOrder = "mod"
	ByMDD    BranchOrder = "mdd"
	AtRandom BranchOrder = "random"
)

const (
	// mostBranches bounds the memory of the branches yet to be tried, to about 130 MB. It binds only
	// where thousands of jobs compete for one machine.
	mostBranches = 1 << 22
)

// Enumerated says how far an enumeration got.
type Enumerated struct {
	Nodes int
	// Complete says that it ended within its budget, and Proven that its schedule is then optimal.
	Complete, Proven bool
}

// Enumerate replaces a timed schedule with the best found within a budget of nodes. It is depth-first
// branch and bound through the active schedules, among which is an optimum of any objective without inventory.
func Enumerate(ctx context.Context, g *schedule.Graph, best *schedule.Schedule, order BranchOrder, nodes int, random *rand.Rand) Enumerated {
	return newEnumeration(g, order, nodes, random).improve(ctx, best)
}

func newEnumeration(g *schedule.Graph, order BranchOrder, nodes int, random *rand.Rand) *enumeration {
	return &enumeration{
		Bounds: schedule.NewBounds(g), order: order, budget: nodes, random: random, inventory: g.HasInventory(), least: math.Inf(1),
		partial: g.Fit(&schedule.Schedule{}), free: slices.Clone(g.Free), opens: make([]models.Time, len(g.Machines)),
		mostBranches: mostBranches, nodesPerCheck: 1 + workPerCheck/(1+len(g.Ops)),
	}
}

func (e *enumeration) improve(ctx context.Context, best *schedule.Schedule) Enumerated {
	e.offer(best)
	complete := e.branch(ctx)
	best.Set(&e.best)
	return Enumerated{e.nodes, complete, complete && !e.inventory}
}

type enumeration struct {
	*schedule.Bounds
	order         BranchOrder
	budget, nodes int
	random        *rand.Rand
	inventory     bool

	mostBranches, nodesPerCheck int

	partial     *schedule.Schedule
	free, opens []models.Time // by unit, and the earliest by machine
	branches    []branch      // a stack, shared by all depths
	best, timed schedule.Schedule
	least       float64
}

type branch struct {
	op         int
	start, end models.Time
	index      float64
}

func (e *enumeration) offer(s *schedule.Schedule) {
	if e.inventory {
		e.timed.Set(s)
		s = &e.timed
		e.Time(s)
		e.Delay(s)
		e.Settle(s)
	}
	if cost := e.Cost(s.Start, s.End); cost < e.least {
		e.least = cost
		e.best.Set(s)
	}
}

// branch searches under the partial schedule, and reports whether it got through within the budget.
func (e *enumeration) branch(ctx context.Context) bool {
	if len(e.partial.Order) == len(e.Ops) {
		e.offer(e.partial)
		return true
	}
	if !schedule.Below(e.ByMachines(e.opens), e.least) {
		return true
	}
	base := len(e.branches)
	unit := e.conflicts()
	defer func() { e.branches = e.branches[:base] }()
	for i, end := base, len(e.branches); i < end; i++ {
		if e.nodes >= e.budget || len(e.branches) > e.mostBranches || e.nodes%e.nodesPerCheck == 0 && ctx.Err() != nil {
			return false
		}
		e.nodes++
		b := e.branches[i]
		op, s := &e.Ops[b.op], e.partial
		machine, ready, free, opens := e.Machines[op.Machine], e.Ready[op.Job], e.free[unit], e.opens[op.Machine]
		s.Order, s.Unit[b.op], s.Start[b.op], s.End[b.op] = append(s.Order, b.op), unit, b.start, b.end
		e.Next[op.Job], e.Ready[op.Job], e.free[unit] = b.op+1, b.end, b.end
		e.opens[op.Machine] = slices.Min(e.free[machine.First:machine.End])
		complete := e.branch(ctx)
		s.Order = s.Order[:len(s.Order)-1]
		e.Next[op.Job], e.Ready[op.Job], e.free[unit], e.opens[op.Machine] = b.op, ready, free, opens
		if !complete {
			return false
		}
	}
	return true
}

// conflicts finds the unit on which an operation can end first, and pushes the operations that
// could start there before that, in order (Giffler and Thompson 1960).
func (e *enumeration) conflicts() (unit int) {
	first, firstEnd := schedule.None, models.Never
	for j, op := range e.Next {
		if op == e.Jobs[j].End {
			continue
		}
		machine := e.Machines[e.Ops[op].Machine]
		for u := machine.First; u < machine.End; u++ {
			if _, end := e.Run(op, u, 0, max(e.Ready[j], e.free[u])); end < firstEnd {
				first, unit, firstEnd = op, u, end
			}
		}
	}
	base := len(e.branches)
	for j, op := range e.Next {
		if op == e.Jobs[j].End || e.Ops[op].Machine != e.Ops[first].Machine {
			continue
		}
		if start, end := e.Run(op, unit, 0, max(e.Ready[j], e.free[unit])); start < firstEnd || op == first {
			e.branches = append(e.branches, branch{op, start, end, e.index(op, end)})
		}
	}
	slices.SortStableFunc(e.branches[base:], func(a, b branch) int { return cmp.Compare(a.index, b.index) })
	return unit
}

func (e *enumeration) index(op int, end models.Time) float64 {
	job, tail := e.Jobs[e.Ops[op].Job], e.Ops[op].Tail
	switch e.order {
	case ByMDD:
		return float64(max(job.Due, end+tail))
	case ByMOD:
		work := e.Ops[job.First].Time + e.Ops[job.First].Tail
		return max(float64(end), float64(job.Due)-float64(job.Due-job.Ready)*dispatch.Ratio(float64(tail), float64(work)))
	case AtRandom:
	}
	return e.random.Float64()
}
