package schedule

import (
	"math"

	"github.com/shopsim/shopsim/models"
)

// Bounds gives lower bounds on any schedule that extends a partial one. It leaves setups out, and
// unless the graph is detailed also outages. That keeps them valid.
type Bounds struct {
	*Graph
	// By job: its first operation that is not scheduled, and when that could start but for other jobs.
	// For a job that is all scheduled, Ready is its end.
	Next  []int
	Ready []models.Time

	inventory float64
	loads     []Load
	jobCost   []float64
	jobEnd    []models.Time
	least     []float64 // by machine
}

// NewBounds returns bounds for a graph of which nothing is scheduled.
func NewBounds(g *Graph) *Bounds {
	jobs, machines := len(g.Jobs), len(g.Machines)
	b := &Bounds{
		Graph: g, Next: make([]int, jobs), Ready: make([]models.Time, jobs), inventory: g.LeastInventory(),
		loads: make([]Load, machines), jobCost: make([]float64, jobs), jobEnd: make([]models.Time, jobs), least: make([]float64, machines),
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
	if b.detailed || b.rounds {
		return b.byTimetables(opens)
	}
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

// byTimetables is ByJobs with each operation on the unit that ends it first. Only those with one
// machine add to its load.
func (b *Bounds) byTimetables(opens []models.Time) float64 {
	total := 0.0
	for _, j := range b.jobOrder {
		t := b.Ready[j]
		if b.Next[j] == b.Jobs[j].First {
			for before := range b.Predecessors(b.Next[j]) {
				t = max(t, b.jobEnd[b.Ops[before].Job])
			}
		}
		for op := b.Next[j]; op < b.Jobs[j].End; op++ {
			if o := &b.Ops[op]; b.isFixed(op) {
				b.loads[o.Machine].Add(max(t, opens[o.Machine]), o.Time)
			}
			t = b.earliestEnd(op, t, opens)
		}
		b.jobEnd[j], b.jobCost[j] = t, b.JobCost(j, t)
		total = b.Join(total, b.jobCost[j])
	}
	return total + b.inventory
}

// IsBlocked reports whether some predecessor of an operation is not scheduled.
func (b *Bounds) IsBlocked(op int) bool {
	for before := range b.Predecessors(op) {
		if b.Next[b.Ops[before].Job] <= before {
			return true
		}
	}
	return false
}

func (b *Bounds) isFixed(op int) bool { return !b.Ops[op].IsWait() && len(b.Options(op)) == 1 }

func (b *Bounds) earliestEnd(op int, ready models.Time, opens []models.Time) models.Time {
	if b.Ops[op].IsWait() {
		_, end := b.Run(op, None, 0, ready)
		return end
	}
	earliest := models.Never
	for _, option := range b.Options(op) {
		machine := b.Machines[option.Machine]
		for unit := machine.First; unit < machine.End; unit++ {
			if unit == machine.First || !b.SameTimetable(unit, unit-1) {
				_, end := b.Run(op, unit, 0, max(ready, opens[option.Machine]))
				earliest = min(earliest, end)
			}
		}
	}
	return earliest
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
		if b.rounds {
			l.LastEnd -= models.Time(len(b.Ops)) // an exact sum may be a tick less for each operation
		}
	}
	detailed := b.detailed
	for j, next := range b.Next {
		left, least, others := b.Ops[next:b.Jobs[j].End], b.least, 0.0
		if !b.Worst {
			others = bound - b.jobCost[j]
		}
		for i := range left {
			if detailed && !b.isFixed(next+i) {
				continue
			}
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
