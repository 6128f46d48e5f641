package tabu

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/heap"
)

// task is an operation on its own, with the least time before it and after it.
type task struct{ head, time, tail models.Time }

// Bound returns a cost that no schedule is below. It takes each single machine alone, with the operations
// that only it can run, and lets it interrupt them. It is zero where sums keep whole seconds.
func (m Method) Bound() float64 {
	if m.RoundsSums() {
		return 0
	}
	tasks := make([][]task, len(m.Machines))
	for _, job := range m.Jobs {
		head := job.Ready
		for op := job.First; op < job.End; op++ {
			o := &m.Ops[op]
			if !o.IsWait() && len(m.Options(op)) == 1 && m.Machines[o.Machine].Units() == 1 {
				head = max(head, m.Free[m.Machines[o.Machine].First])
				tasks[o.Machine] = append(tasks[o.Machine], task{head, o.Time, o.Tail - targetOf(job)})
			}
			head += o.Time
		}
	}
	var longest models.Time
	for _, own := range tasks {
		longest = max(longest, preemptiveLength(own))
	}
	return m.costOf(longest)
}

// preemptiveLength runs at each instant the task with the longest tail, which is optimal (Carlier 1982).
func preemptiveLength(tasks []task) (longest models.Time) {
	slices.SortFunc(tasks, func(a, b task) int { return cmp.Compare(a.head, b.head) })
	ready := heap.Heap[task]{Compare: func(a, b task) int { return cmp.Compare(b.tail, a.tail) }}
	for i, released := range tasks {
		ready.Add(released)
		now, next := released.head, models.Never
		if i+1 < len(tasks) {
			next = tasks[i+1].head
		}
		for len(ready.Items) > 0 && now+ready.Items[0].time <= next {
			done := ready.Take()
			now += done.time
			longest = max(longest, now+done.tail)
		}
		if len(ready.Items) > 0 {
			ready.Items[0].time -= next - now
		}
	}
	return longest
}
