package optimize

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// Reassign moves the operation at a position to another pool, drawn at random, and reports whether
// it drew another. The operation may also pass its neighbor there, or give that neighbor its old pool.
func (m *Mover) Reassign(order []int, at int) bool {
	op := order[at]
	if m.Ops[op].IsWait() {
		return false
	}
	old, options := m.Pools[op], m.Options(op)
	machine := m.Machines[options[m.Random.IntN(len(options))].Machine]
	m.Pools[op] = m.PoolOf(machine.First + m.Random.IntN(machine.Units())).First
	if m.Pools[op] == old {
		return false
	}
	kind, step := m.Random.IntN(reassignKinds), 2*m.Random.IntN(2)-1
	near := nearest(order, at, step, func(other int) bool { return m.Pools[other] == m.Pools[op] })
	switch {
	case near == schedule.None:
	case kind < exchanges && m.OptionOn(order[near], m.MachineOf(old)) != nil:
		m.Pools[order[near]] = old
	case kind < exchanges+passes:
		m.Pass(order, at, near, false)
	}
	return true
}

// JoinFamily moves the operation at a position next to one of its family, in any pool that can run it.
// It takes the nearest in one direction, or the next nearest, and reports whether there is one.
func (m *Mover) JoinFamily(order []int, at int) bool {
	op, step := order[at], 2*m.Random.IntN(2)-1
	family := m.FamilyOf(op)
	if family == models.NoFamily || m.Ops[op].IsWait() {
		return false
	}
	near := at
	for range 1 + m.Random.IntN(2) {
		near = nearest(order, near, step, func(other int) bool {
			return m.FamilyOf(other) == family && m.OptionOn(op, m.machine(other)) != nil
		})
		if near == schedule.None {
			return false
		}
	}
	if m.Pools != nil {
		m.Pools[op] = m.Pools[order[near]]
	}
	m.Pass(order, at, near, false)
	return true
}

// nearest returns the first position beyond one, in a direction, whose operation meets a condition; or None.
func nearest(order []int, at, step int, meets func(op int) bool) int {
	for at += step; at >= 0 && at < len(order); at += step {
		if meets(order[at]) {
			return at
		}
	}
	return schedule.None
}
