package wu

import (
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/graph"
)

// bounder computes the lower bounds of section 3.1. It leaves outages out, which keeps them valid.
type bounder struct {
	*graph.Graph
	ordered   bool
	inventory float64

	assigned []int         // by job: its first operation outside the first subset
	ready    []models.Time // by job: the end of its part of the first subset
	free     []models.Time // by unit
	// By machine: when the second subset can begin there, as LB1 and as LB2 see it.
	opens, opensLoaded []models.Time
	loads              []load
	jobCost            []float64
	least              []float64 // by machine
}

// load sums up a subset's operations on one machine.
type load struct {
	firstStart, lastEnd, work, longest models.Time
}

func (l *load) add(start, time models.Time) {
	l.firstStart, l.lastEnd = min(l.firstStart, start), max(l.lastEnd, start+time)
	l.work, l.longest = l.work+time, max(l.longest, time)
}

func newBounder(g *graph.Graph, ordered bool) *bounder {
	jobs, machines := len(g.Jobs), len(g.Machines)
	return &bounder{
		Graph: g, ordered: ordered, inventory: g.LeastInventory(),
		assigned: make([]int, jobs), ready: make([]models.Time, jobs), jobCost: make([]float64, jobs), free: make([]models.Time, len(g.Free)),
		opens: make([]models.Time, machines), opensLoaded: make([]models.Time, machines), loads: make([]load, machines), least: make([]float64, machines),
	}
}

func (b *bounder) clearLoads() {
	for m := range b.loads {
		b.loads[m] = load{firstStart: models.Never}
	}
}

// place works out the earliest times of a first subset, which the bounds then start from.
func (b *bounder) place(subset []int) {
	for j, job := range b.Jobs {
		b.assigned[j], b.ready[j] = job.First, job.Ready
	}
	clear(b.free)
	clear(b.opens)
	b.clearLoads()
	for _, number := range subset {
		op := &b.Ops[number]
		machine, start := b.Machines[op.Machine], b.ready[op.Job]
		opens := start
		if b.ordered {
			units := b.free[machine.First:machine.End]
			start = max(start, b.opens[op.Machine])
			units[slices.Index(units, slices.Min(units))] = start + op.Time
			opens = max(start, slices.Min(units))
		} else if machine.Units() == 1 {
			opens += op.Time
		}
		b.assigned[op.Job], b.ready[op.Job] = number+1, start+op.Time
		b.opens[op.Machine] = max(b.opens[op.Machine], opens)
		b.loads[op.Machine].add(start, op.Time)
	}
	for m, l := range b.loads {
		// Equation 3.3. When a unit of a group comes free, the others may still be on the longest operations.
		units := models.Time(b.Machines[m].Units())
		if b.opensLoaded[m] = b.opens[m]; l.longest > 0 && l.work/l.longest >= units-1 {
			b.opensLoaded[m] = max(b.opens[m], l.firstStart+(l.work-(units-1)*l.longest)/units)
		}
	}
}

// lb1 is the longest-path bound (equation 3.2).
func (b *bounder) lb1() float64 { return b.paths(b.opens) }

// lb2 adds the work that the first subset puts on each machine (equation 3.4).
func (b *bounder) lb2() float64 { return b.paths(b.opensLoaded) }

// paths lets each job run through the second subset as if alone, and notes its cost and loads.
func (b *bounder) paths(opens []models.Time) float64 {
	b.clearLoads()
	total := 0.0
	for j, job := range b.Jobs {
		t := b.ready[j]
		for _, op := range b.Ops[b.assigned[j]:job.End] {
			t = max(t, opens[op.Machine])
			b.loads[op.Machine].add(t, op.Time)
			t += op.Time
		}
		b.jobCost[j] = b.JobCost(j, t)
		total = b.Join(total, b.jobCost[j])
	}
	return total + b.inventory
}

// lb3 is the machine-completion bound. Some operation of the second subset is the last to end on
// its machine, no earlier than T (equation 3.5), and its job still has its tail to run.
//
// Equation 3.6 as printed is not a bound: it takes that operation for the end of its job, and adds
// up machines on which one job may be last. This takes the cheapest job on each machine, and the
// dearest machine. All other jobs cost at least what LB2 says, so LB3 is never below LB2.
func (b *bounder) lb3() float64 {
	bound := b.lb2()
	for m := range b.least {
		b.least[m] = math.Inf(1)
	}
	for j, job := range b.Jobs {
		for _, op := range b.Ops[b.assigned[j]:job.End] {
			l := b.loads[op.Machine]
			end := max(l.lastEnd, l.firstStart+l.work/models.Time(b.Machines[op.Machine].Units()))
			cost := b.JobCost(j, end+op.Tail)
			if !b.Worst {
				cost += bound - b.jobCost[j]
			}
			b.least[op.Machine] = min(b.least[op.Machine], cost)
		}
	}
	for _, cost := range b.least {
		if !math.IsInf(cost, 1) {
			bound = max(bound, cost)
		}
	}
	return bound
}
