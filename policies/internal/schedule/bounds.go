package schedule

import (
	"math"

	"github.com/shopsim/shopsim/models"
)

// Bounds gives lower bounds on any schedule that extends a partial one. It leaves outages out,
// which keeps them valid.
type Bounds struct {
	*Graph
	// By job: its first operation that is not scheduled, and when that could start.
	Next  []int
	Ready []models.Time

	inventory float64
	loads     []Load
	jobCost   []float64
	least     []float64 // by machine
}

// NewBounds returns bounds for a graph of which nothing is scheduled.
func NewBounds(g *Graph) *Bounds {
	jobs, machines := len(g.Jobs), len(g.Machines)
	b := &Bounds{
		Graph: g, Next: make([]int, jobs), Ready: make([]models.Time, jobs), inventory: g.LeastInventory(),
		loads: make([]Load, machines), jobCost: make([]float64, jobs), least: make([]float64, machines),
	}
	b.Reset()
	return b
}

// Reset makes nothing scheduled.
func (b *Bounds) Reset() {
	for j, job := range b.Jobs {
		b.Next[j], b.Ready[j] = job.First, job.Ready
	}
}

// Load sums up some operations on one machine.
type Load struct {
	FirstStart, LastEnd, Work, Longest models.Time
}

// ClearLoads makes each load that of no operation.
func ClearLoads(loads []Load) {
	for m := range loads {
		loads[m] = Load{FirstStart: models.Never}
	}
}

// Add adds an operation at its earliest start.
func (l *Load) Add(start, time models.Time) {
	l.FirstStart, l.LastEnd = min(l.FirstStart, start), max(l.LastEnd, start+time)
	l.Work, l.Longest = l.Work+time, max(l.Longest, time)
}

// ByJobs lets each job run on as if alone, on machines that open at the given times.
func (b *Bounds) ByJobs(opens []models.Time) float64 {
	ClearLoads(b.loads)
	total := 0.0
	for j, t := range b.Ready {
		left, loads := b.Ops[b.Next[j]:b.Jobs[j].End], b.loads
		for i := range left {
			op := &left[i]
			t = max(t, opens[op.Machine])
			loads[op.Machine].Add(t, op.Time)
			t += op.Time
		}
		b.jobCost[j] = b.JobCost(j, t)
		total = b.Join(total, b.jobCost[j])
	}
	return total + b.inventory
}

// ByMachines strengthens ByJobs. Some operation is the last to end on each machine, when all its
// work is done, and that job still has its tail to run. The bound takes the cheapest such job on
// each machine, and the dearest machine.
func (b *Bounds) ByMachines(opens []models.Time) float64 {
	bound := b.ByJobs(opens)
	for m := range b.least {
		l := &b.loads[m]
		b.least[m] = math.Inf(1)
		if l.Work > 0 {
			l.LastEnd = max(l.LastEnd, l.FirstStart+l.Work/models.Time(b.Machines[m].Units()))
		}
	}
	for j, next := range b.Next {
		left, least, others := b.Ops[next:b.Jobs[j].End], b.least, 0.0
		if !b.Worst {
			others = bound - b.jobCost[j]
		}
		for i := range left {
			// A machine that some job can end for nothing adds nothing.
			if op := &left[i]; least[op.Machine] > bound {
				if cost := others + b.JobCost(j, b.loads[op.Machine].LastEnd+op.Tail); cost < least[op.Machine] {
					least[op.Machine] = cost
				}
			}
		}
	}
	for _, cost := range b.least {
		if !math.IsInf(cost, 1) {
			bound = max(bound, cost)
		}
	}
	return bound
}
