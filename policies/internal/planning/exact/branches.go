package exact

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
)

// branch puts an operation next on a unit.
type branch struct {
	op, unit          int
	setup, start, end models.Time
	index             float64
}

// available is an operation whose predecessors are all scheduled.
type available struct {
	op    int
	ready models.Time
}

// pushBranches pushes the ways to extend the partial schedule, in the order in which they are tried.
func (e *enumeration) pushBranches() {
	e.available = e.available[:0]
	for j, op := range e.Next {
		if op == e.Jobs[j].End || e.HasAssemblies() && e.IsBlocked(op) {
			continue
		}
		ready := e.Ready[j]
		if e.HasAssemblies() {
			ready, _ = e.Graph.Ready(op, e.partial.End)
		}
		if e.Ops[op].IsWait() { // it competes with nothing
			start, end := e.Run(op, schedule.None, 0, ready)
			e.branches = append(e.branches, branch{op: op, unit: schedule.None, start: start, end: end})
			return
		}
		e.available = append(e.available, available{op, ready})
	}
	base := len(e.branches)
	if e.HasSetups() {
		e.pushByStart()
		slices.SortStableFunc(e.branches[base:], func(a, b branch) int { return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.index, b.index)) })
		return
	}
	e.pushConflicts()
	slices.SortStableFunc(e.branches[base:], func(a, b branch) int { return cmp.Compare(a.index, b.index) })
}

// pushConflicts finds, among all units, the one on which an operation can end first. It pushes that
// operation, and all that could start on that unit before then (Giffler and Thompson 1960).
//
// A schedule that starts none of these there loses nothing if the first moves there from wherever it
// is. That holds with alternatives and any hours, since a later start never ends sooner. It fails with
// setups, which such a move changes.
func (e *enumeration) pushConflicts() {
	g, free := e.Graph, e.free
	first, firstUnit, firstEnd := schedule.None, schedule.None, models.Never
	for _, a := range e.available {
		for _, option := range g.Options(a.op) {
			machine := &g.Machines[option.Machine]
			for unit := machine.First; unit < machine.End; unit++ {
				if _, end := g.Run(a.op, unit, 0, max(a.ready, free[unit])); end < firstEnd {
					first, firstUnit, firstEnd = a.op, unit, end
				}
			}
		}
	}
	machine := g.MachineOf(firstUnit)
	for _, a := range e.available {
		if g.Ops[a.op].Machine != machine && (!g.Flexible() || g.OptionOn(a.op, machine) == nil) {
			continue
		}
		if start, end := g.Run(a.op, firstUnit, 0, max(a.ready, free[firstUnit])); start < firstEnd || a.op == first {
			e.push(branch{op: a.op, unit: firstUnit, start: start, end: end})
		}
	}
}

// pushByStart pushes every operation on every unit, so that each semi-active schedule is built in the
// order of its starts. Of two that start together and cannot depend on each other, the lower comes first.
func (e *enumeration) pushByStart() {
	last := &e.last
	for _, a := range e.available {
		for _, option := range e.Options(a.op) {
			machine := e.Machines[option.Machine]
			for unit := machine.First; unit < machine.End && len(e.branches) <= e.mostBranches; unit++ {
				if unit > machine.First && e.areAlike(unit, unit-1) {
					continue
				}
				b := branch{op: a.op, unit: unit, setup: e.Setup(a.op, unit, e.family[unit])}
				b.start, b.end = e.Run(a.op, unit, b.setup, max(a.ready, e.free[unit]))
				if b.start > last.start || b.start == last.start && (b.op > last.op || last.end == last.start) {
					e.push(b)
				}
			}
		}
	}
}

// areAlike reports whether two units of a machine would run anything from here on in the same way.
func (e *enumeration) areAlike(one, other int) bool {
	return e.free[one] == e.free[other] && e.family[one] == e.family[other] && e.SameTimetable(one, other)
}

// push gives a branch its index, in the open time of its unit.
func (e *enumeration) push(b branch) {
	job, tail, open := &e.Jobs[e.Ops[b.op].Job], e.Ops[b.op].Tail, e.Hours(b.unit)
	due, end := open.OpenTime(job.Due), open.OpenTime(b.end)
	switch e.order {
	case ByMDD:
		b.index = float64(max(due, end+tail))
	case ByMOD:
		work, allowance := e.Ops[job.First].Time+e.Ops[job.First].Tail, due-open.OpenTime(job.Ready)
		b.index = max(float64(end), float64(due)-float64(allowance)*dispatch.Ratio(float64(tail), float64(work)))
	case AtRandom:
		b.index = e.random.Float64()
	}
	e.branches = append(e.branches, b)
}
