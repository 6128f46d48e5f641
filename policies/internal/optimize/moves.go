package optimize

import (
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/schedule"
)

// Mover changes orders in place.
type Mover struct {
	*schedule.Graph
	Random *rand.Rand

	moved, copied []int
	busy          [][]span // by machine
	starts        []models.Time
	// A job or machine is marked if its entry equals stamp.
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
		return true
	}
	other := min(n-1, max(0, at+step*m.Random.IntN(1+m.Random.IntN(n))))
	return m.swapJobs(order, m.Ops[order[at]].Job, m.Ops[order[other]].Job)
}

// shiftOperation moves an operation past some on its machine. Those of its job that it meets go along.
func (m *Mover) shiftOperation(order []int, at, step, past int) bool {
	machine, job, to := m.Ops[order[at]].Machine, m.Ops[order[at]].Job, at
	for i := at; i >= 0 && i < len(order) && past > 0; i += step {
		if other := &m.Ops[order[i]]; other.Machine == machine && other.Job != job {
			to, past = i, past-1
		}
	}
	m.Pass(order, at, to, false)
	return to != at
}

// Pass moves the operation at one position past the one at another. It takes along those of its
// job in between. If strict, it also takes what those depend on, so that no other machine's
// sequence changes.
func (m *Mover) Pass(order []int, at, past int, strict bool) {
	if len(m.jobMarks) < len(m.Jobs) || m.stamp+1 == 0 {
		m.jobMarks, m.machineMarks, m.stamp = make([]uint32, len(m.Jobs)), make([]uint32, len(m.Machines)), 0
	}
	m.stamp++
	step, to, stamp := 1, at, m.stamp
	if past < at {
		step = -1
	}
	m.moved = append(m.moved[:0], order[at])
	m.jobMarks[m.Ops[order[at]].Job] = stamp
	for i := at + step; i != past+step; i += step {
		other := order[i]
		if op := &m.Ops[other]; m.jobMarks[op.Job] == stamp || m.machineMarks[op.Machine] == stamp {
			m.moved = append(m.moved, other)
			if strict {
				m.jobMarks[op.Job], m.machineMarks[op.Machine] = stamp, stamp
			}
		} else {
			order[to], to = other, to+step
		}
	}
	for _, other := range m.moved {
		order[to], to = other, to+step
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
		o := &m.Ops[op]
		for ; i > 0 && end[order[i-1]] > end[op] && m.Ops[order[i-1]].Machine != o.Machine && m.Ops[order[i-1]].Job != o.Job; i-- {
			order[i] = order[i-1]
		}
		order[i] = op
	}
}
