package bollapragada

import (
	"math/rand/v2"

	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

const (
	// Of so many moves, so many are of each kind. The rest swap two jobs.
	moveKinds, adjacentSwaps, longerShifts, jobShifts = 10, 3, 2, 3
	// longestShift is how many others on its machine an operation passes in such a move.
	longestShift = 4
)

// mover changes orders in place. An order lists all operations so that each comes after those that it waits for.
type mover struct {
	*schedule.Graph
	random *rand.Rand
	// units, if not nil, says by operation where it runs. Otherwise it counts as on its shortest machine.
	units []int

	moved, copied []int
	// A job is marked if its entry equals stamp.
	jobMarks []uint32
	stamp    uint32
}

// change shifts or swaps a random operation or a whole job, and reports whether the order differs.
func (m *mover) change(order []int) bool {
	n := len(order)
	at, step := m.random.IntN(n), 2*m.random.IntN(2)-1
	switch kind := m.random.IntN(moveKinds); {
	case kind < adjacentSwaps:
		return m.shiftOperation(order, at, step, 1) // a swap with its neighbor on the machine
	case kind < adjacentSwaps+longerShifts:
		return m.shiftOperation(order, at, step, 2+m.random.IntN(longestShift-1))
	case kind < adjacentSwaps+longerShifts+jobShifts:
		m.shiftJob(order, m.Jobs[m.Ops[order[at]].Job], step*(1+m.random.IntN(1+m.random.IntN(n))))
		m.mend(order, step < 0)
		return true
	}
	other := min(n-1, max(0, at+step*m.random.IntN(1+m.random.IntN(n))))
	swapped := m.swapJobs(order, m.Ops[order[at]].Job, m.Ops[order[other]].Job)
	m.mend(order, step < 0)
	return swapped
}

// mend follows a move that keeps only each job's own order.
func (m *mover) mend(order []int, earlier bool) {
	if m.HasAssemblies() {
		m.Mend(order, earlier)
	}
}

// machine returns where an operation runs, or None for a wait.
func (m *mover) machine(op int) int {
	if m.units != nil {
		return m.MachineOf(m.units[op])
	}
	return m.Ops[op].Machine
}

// shiftOperation moves an operation past some on its machine. Those of its job that it meets go along.
func (m *mover) shiftOperation(order []int, at, step, past int) bool {
	machine, job, to := m.machine(order[at]), m.Ops[order[at]].Job, at
	for i := at; i >= 0 && i < len(order) && past > 0 && machine != schedule.None; i += step {
		if other := order[i]; m.machine(other) == machine && m.Ops[other].Job != job {
			to, past = i, past-1
		}
	}
	m.pass(order, at, to)
	return to != at
}

// pass moves the operation at one position past the one at another. It takes along those in
// between that it waits for, or that wait for it.
func (m *mover) pass(order []int, at, past int) {
	if len(m.jobMarks) < len(m.Jobs) || m.stamp+1 == 0 {
		m.jobMarks, m.stamp = make([]uint32, len(m.Jobs)), 0
	}
	m.stamp++
	step, to, stamp := 1, at, m.stamp
	if past < at {
		step = -1
	}
	m.moved = append(m.moved[:0], order[at])
	m.jobMarks[m.Ops[order[at]].Job] = stamp
	assemblies := m.HasAssemblies()
	if assemblies {
		m.markLinkedJobs(order[at], step)
	}
	for i := at + step; i != past+step; i += step {
		other := order[i]
		if m.jobMarks[m.Ops[other].Job] != stamp {
			order[to], to = other, to+step
			continue
		}
		m.moved, m.jobMarks[m.Ops[other].Job] = append(m.moved, other), stamp
		if assemblies {
			m.markLinkedJobs(other, step)
		}
	}
	for _, other := range m.moved {
		order[to], to = other, to+step
	}
}

// markLinkedJobs marks the jobs that an operation must not pass as it moves in a direction.
func (m *mover) markLinkedJobs(op, step int) {
	if step > 0 {
		for next := range m.Successors(op) {
			m.jobMarks[m.Ops[next].Job] = m.stamp
		}
	} else {
		for before := range m.Predecessors(op) {
			m.jobMarks[m.Ops[before].Job] = m.stamp
		}
	}
}

// shiftJob moves all of a job's operations by so many places.
func (m *mover) shiftJob(order []int, job schedule.Job, places int) {
	m.copied = append(m.copied[:0], order...)
	from, filled := m.copied, 0
	for i := -max(places, -places); filled < len(from); i++ {
		if i >= 0 && i < len(from) && (from[i] < job.First || from[i] >= job.End) {
			order[filled], filled = from[i], filled+1
		}
		if k := i - places; k >= 0 && k < len(from) && from[k] >= job.First && from[k] < job.End {
			order[filled], filled = from[k], filled+1
		}
	}
}

// swapJobs gives each of two jobs the other's places, as far as their lengths allow.
func (m *mover) swapJobs(order []int, a, b int) bool {
	next := [2]int{m.Jobs[a].First, m.Jobs[b].First}
	end := [2]int{m.Jobs[a].End, m.Jobs[b].End}
	for i, op := range order {
		if job := m.Ops[op].Job; a != b && (job == a || job == b) {
			taker := 0
			if job == a && next[1] < end[1] || next[0] == end[0] {
				taker = 1
			}
			order[i] = next[taker]
			next[taker]++
		}
	}
	return a != b
}
