// Package exact finds optimal schedules of a graph, by branch and bound.
package exact

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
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
	// mostBranches bounds the memory of the branches yet to be tried, to about 200 MB. It binds only
	// where thousands of jobs compete for one machine.
	mostBranches = 1 << 22
)

// Enumerated says how far an enumeration got.
type Enumerated struct {
	Nodes int
	// Complete says that it ended within its budget, and Proven that its schedule is then optimal.
	Complete, Proven bool
}

// enumerated are the features with which the schedules that [Enumerate] goes through are sure to hold an optimum.
const enumerated = models.Basics | models.Shifts | models.Alternatives | models.Changeovers | models.Waits |
	models.Assemblies | models.WorkInProgress | models.Ranges

// Proves reports whether an enumeration that is complete has found an optimum.
func Proves(g *schedule.Graph) bool { return g.HasOnly(enumerated) && !g.HasInventory() }

// Enumerate replaces a timed schedule with the best found within a budget of nodes. It is depth-first
// branch and bound through the active schedules, or with setups through the semi-active ones. Among
// those is an optimum of any objective without inventory.
func Enumerate(ctx context.Context, g *schedule.Graph, best *schedule.Schedule, order BranchOrder, nodes int, random *rand.Rand) Enumerated {
	return newEnumeration(g, order, nodes, random).improve(ctx, best)
}

func newEnumeration(g *schedule.Graph, order BranchOrder, nodes int, random *rand.Rand) *enumeration {
	return &enumeration{
		Bounds: schedule.NewBounds(g), order: order, budget: nodes, random: random, inventory: g.HasInventory(), least: math.Inf(1),
		partial: g.Fit(&schedule.Schedule{}), free: slices.Clone(g.Free), family: slices.Clone(g.Family),
		firstFree: make([]models.Time, len(g.Machines)), opens: make([]models.Time, len(g.Machines)),
		mostBranches: mostBranches, nodesPerCheck: 1 + schedule.WorkPerCheck/(1+len(g.Ops)+len(g.Free)),
	}
}

func (e *enumeration) improve(ctx context.Context, best *schedule.Schedule) Enumerated {
	e.offer(best)
	complete := e.branch(ctx)
	best.Set(&e.best)
	return Enumerated{e.nodes, complete, complete && Proves(e.Graph)}
}

type enumeration struct {
	*schedule.Bounds
	order         BranchOrder
	budget, nodes int
	random        *rand.Rand
	inventory     bool

	mostBranches, nodesPerCheck int

	partial *schedule.Schedule
	// By unit.
	free   []models.Time
	family []models.Family
	// By machine: when a unit is first free, and when an operation can next start.
	firstFree, opens []models.Time
	// last is the latest operation on a unit, where operations are taken in the order of their starts.
	last        branch
	available   []available // at the node that is being expanded
	branches    []branch    // a stack, shared by all depths
	best, timed schedule.Schedule
	least       float64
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
	opens := e.firstFree
	if e.HasSetups() {
		opens = e.opens
		for m := range opens {
			opens[m] = max(e.last.start, e.firstFree[m])
		}
	}
	if !schedule.Below(e.ByMachines(opens), e.least) {
		return true
	}
	base := len(e.branches)
	e.pushBranches()
	defer func() { e.branches = e.branches[:base] }()
	for i, end := base, len(e.branches); i < end; i++ {
		if e.nodes >= e.budget || len(e.branches) > e.mostBranches || e.nodes%e.nodesPerCheck == 0 && ctx.Err() != nil {
			return false
		}
		e.nodes++
		complete := e.take(ctx, e.branches[i])
		if !complete {
			return false
		}
	}
	return true
}

// take adds a branch to the partial schedule, searches under that, and takes it away again.
func (e *enumeration) take(ctx context.Context, b branch) (complete bool) {
	job, s := e.Ops[b.op].Job, e.partial
	s.Order, s.Unit[b.op], s.Start[b.op], s.End[b.op] = append(s.Order, b.op), b.unit, b.start, b.end
	s.Setup[b.op] = b.setup
	ready := e.Ready[job]
	e.Next[job], e.Ready[job] = b.op+1, b.end
	if b.unit == schedule.None {
		complete = e.branch(ctx)
	} else {
		m := e.MachineOf(b.unit)
		free, firstFree, family, last := e.free[b.unit], e.firstFree[m], e.family[b.unit], e.last
		e.free[b.unit], e.family[b.unit] = b.end, cmp.Or(e.FamilyOf(b.op), family)
		e.firstFree[m] = slices.Min(e.free[e.Machines[m].First:e.Machines[m].End])
		if e.HasSetups() {
			e.last = b
		}
		complete = e.branch(ctx)
		e.free[b.unit], e.firstFree[m], e.family[b.unit], e.last = free, firstFree, family, last
	}
	s.Order = s.Order[:len(s.Order)-1]
	e.Next[job], e.Ready[job] = b.op, ready
	return complete
}
