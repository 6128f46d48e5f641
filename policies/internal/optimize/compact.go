package optimize

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/schedule"
)

type span struct{ start, end models.Time }

// MoveJob moves a random job far, and lets all operations fill the gaps that this opens. Without that,
// such a move leaves machines waiting and is seldom any good. The graph must be plain; see [IsPlain].
func (m *Mover) MoveJob(order []int) {
	n := len(order)
	job := m.Ops[order[m.Random.IntN(n)]].Job
	other := m.Ops[order[m.Random.IntN(n)]].Job
	if m.Random.IntN(jobMovesPerSwap) == 0 && other != job {
		m.swapJobs(order, job, other)
	} else {
		m.shiftJob(order, m.Jobs[job], (2*m.Random.IntN(2)-1)*(1+m.Random.IntN(1+m.Random.IntN(n))))
	}
	m.Compact(order)
}

// Compact puts each operation in turn in the first gap that it fits, and sorts them by their starts.
func (m *Mover) Compact(order []int) {
	if m.busy == nil {
		m.busy = make([][]span, len(m.Machines))
	}
	for machine := range m.busy {
		m.busy[machine] = append(m.busy[machine][:0], span{end: m.Free[machine]})
	}
	m.starts = slices.Grow(m.starts[:0], len(order))[:len(order)]
	for i, op := range order {
		o := &m.Ops[op]
		ready := m.Jobs[o.Job].Ready
		if before := m.Before(op); before != schedule.None {
			ready = m.starts[before] + m.Ops[before].Time
		}
		busy := m.busy[o.Machine]
		place := len(busy)
		for k := place - 1; k > 0 && busy[k].start >= ready+o.Time; k-- {
			if busy[k].start >= busy[k-1].end+o.Time {
				place = k
			}
		}
		start := max(ready, busy[place-1].end)
		busy = append(busy, span{})
		for k := len(busy) - 1; k > place; k-- {
			busy[k] = busy[k-1]
		}
		busy[place], m.busy[o.Machine], m.starts[op] = span{start, start + o.Time}, busy, start
		for ; i > 0 && m.starts[order[i-1]] > start; i-- {
			order[i] = order[i-1]
		}
		order[i] = op
	}
}
