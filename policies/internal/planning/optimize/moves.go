package optimize

import (
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// Mover changes orders in place.
type Mover struct {
	*schedule.Graph
	Random *rand.Rand
	// Pools, if not nil, says by operation where it runs. Otherwise it counts as on its shortest machine.
	Pools []int

	moved, copied []int
	// A job or machine is marked if its entry equals stamp. Machines count from 1, after waits.
	jobMarks, machineMarks []uint32
	stamp                  uint32
}

// Any shifts or swaps a random operation or a whole job, and reports whether the order differs.
func (m *Mover) Any(order []int) bool {
	n := len(order)
	at, step := m.Random.IntN(n), 2*m.Random.IntN(2)-1
	switch kind := m.Random.IntN(undirectedKinds); {
	case kind < adjacentSwaps:
		return m.shiftOperation(order, at, step, 1) // a swap with its neighbor on the machine
	case kind < adjacentSwaps+longerShifts:
		return m.shiftOperation(order, at, step, 2+m.Random.IntN(longestShift-1))
	case kind < adjacentSwaps+longerShifts+jobShifts:
		m.shiftJob(order, m.Jobs[m.Ops[order[at]].Job], step*(1+m.Random.IntN(1+m.Random.IntN(n))))
		m.mend(order, step < 0)
		return true
	}
	other := min(n-1, max(0, at+step*m.Random.IntN(1+m.Random.IntN(n))))
	swapped := m.swapJobs(order, m.Ops[order[at]].Job, m.Ops[order[other]].Job)
	m.mend(order, step < 0)
	return swapped
}

// mend follows a move that keeps only each job's own order.
func (m *Mover) mend(order []int, earlier bool) {
	if m.HasAssemblies() {
		m.Mend(order, earlier)
	}
}

// machine returns where an operation runs, or None for a wait.
func (m *Mover) machine(op int) int {
	if m.Pools != nil {
		return m.MachineOf(m.Pools[op])
	}
	return m.Ops[op].Machine
}

// shiftOperation moves an operation past some on its machine. Those of its job that it meets go along.
func (m *Mover) shiftOperation(order []int, at, step, past int) bool {
	machine, job, to := m.machine(order[at]), m.Ops[order[at]].Job, at
	for i := at; i >= 0 && i < len(order) && past > 0 && machine != schedule.None; i += step {
		if other := order[i]; m.machine(other) == machine && m.Ops[other].Job != job {
			to, past = i, past-1
		}
	}
	m.Pass(order, at, to, false)
	return to != at
}

// Pass moves the operation at one position past the one at another. It takes along those in
// between that it waits for, or that wait for it. If strict, it also takes their neighbors on
// machines, so that no other machine's sequence changes.
func (m *Mover) Pass(order []int, at, past int, strict bool) {
	if len(m.jobMarks) < len(m.Jobs) || m.stamp+1 == 0 {
		m.jobMarks, m.machineMarks, m.stamp = make([]uint32, len(m.Jobs)), make([]uint32, 1+len(m.Machines)), 0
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
		machine := 1 + m.machine(other)
		if m.jobMarks[m.Ops[other].Job] != stamp && m.machineMarks[machine] != stamp {
			order[to], to = other, to+step
			continue
		}
		m.moved, m.jobMarks[m.Ops[other].Job] = append(m.moved, other), stamp
		if assemblies {
			m.markLinkedJobs(other, step)
		}
		if strict && machine > 0 {
			m.machineMarks[machine] = stamp
		}
	}
	for _, other := range m.moved {
		order[to], to = other, to+step
	}
}

// markLinkedJobs marks the jobs that an operation must not pass as it moves in a direction.
func (m *Mover) markLinkedJobs(op, step int) {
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
func (m *Mover) shiftJob(order []int, job schedule.Job, places int) {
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
func (m *Mover) swapJobs(order []int, a, b int) bool {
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

// SortWithin sorts an order by the operations' ends, as far as that leaves every job's and every
// machine's sequence as it is. It is quick on an order that is nearly sorted.
func (m *Mover) SortWithin(order []int, end []models.Time) {
	for i, op := range order {
		o, machine := &m.Ops[op], m.machine(op)
		for ; i > 0 && end[order[i-1]] > end[op] && m.machine(order[i-1]) != machine && m.Ops[order[i-1]].Job != o.Job; i-- {
			order[i] = order[i-1]
		}
		order[i] = op
	}
}
