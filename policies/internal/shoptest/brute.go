package shoptest

import (
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Optimum returns the least cost of an objective that never gains from idle time, by trying every
// order of the operations on every unit. allowed, if not nil, says whether an operation may come
// after those placed so far, and then a machine's operations also start in the order placed.
// Outages must be in whole time units.
func Optimum(problem *sim.Problem, allowed func(op int, placed []models.Execution) bool) float64 {
	shop := problem.Shop
	b := &brute{problem: problem, allowed: allowed, best: math.Inf(1), step: make([]int, len(shop.Jobs)), free: make([]models.Time, shop.Units())}
	for _, job := range shop.Jobs {
		b.ready = append(b.ready, job.Release)
	}
	b.extend()
	return b.best
}

type brute struct {
	problem     *sim.Problem
	allowed     func(int, []models.Execution) bool
	placed      []models.Execution
	step        []int
	ready, free []models.Time
	best        float64
}

func (b *brute) extend() {
	shop, first := b.problem.Shop, 0
	if len(b.placed) == shop.Operations() {
		b.best = min(b.best, Cost(shop, b.problem.Objective, b.placed))
	}
	for j, job := range shop.Jobs {
		step, number := b.step[j], first+b.step[j]
		if first += len(job.Operations); step == len(job.Operations) || b.allowed != nil && !b.allowed(number, b.placed) {
			continue
		}
		op, firstUnit := job.Operations[step], 0
		for _, machine := range shop.Machines[:op.Machine()] {
			firstUnit += machine.Units
		}
		for u := range shop.Machines[op.Machine()].Units {
			unit, ready, free := firstUnit+u, b.ready[j], b.free[firstUnit+u]
			if len(b.problem.Outages) == 0 && slices.Contains(b.free[firstUnit:unit], free) {
				continue // the same as an earlier unit
			}
			start := max(ready, free)
			for _, e := range b.placed {
				if b.allowed != nil && e.Machine == op.Machine() {
					start = max(start, e.Start)
				}
			}
			start, end := b.walk(op, u, start)
			b.placed = append(b.placed, models.Execution{Job: j, Step: step, Operation: number, Machine: op.Machine(), Start: start, End: end})
			b.step[j], b.ready[j], b.free[unit] = step+1, end, end
			b.extend()
			b.placed = b.placed[:len(b.placed)-1]
			b.step[j], b.ready[j], b.free[unit] = step, ready, free
		}
	}
}

// walk steps through the outages one time unit at a time.
func (b *brute) walk(op models.Operation, unit int, ready models.Time) (start, end models.Time) {
	if len(b.problem.Outages) == 0 {
		return ready, ready + op.Time()
	}
	down := func(t models.Time) bool {
		return slices.ContainsFunc(b.problem.Outages, func(o models.Outage) bool {
			since := t - o.Start
			if o.Every > 0 {
				since %= o.Every
			}
			return o.Machine == op.Machine() && (o.Unit == unit || o.Unit == models.AllUnits) && t >= o.Start && since < o.End-o.Start
		})
	}
	for start = ready; down(start); {
		start += models.TimeUnit
	}
	end = start
	for left := op.Time(); left > 0; end += models.TimeUnit {
		if !down(end) {
			left -= models.TimeUnit
		}
	}
	return start, end
}

// Regular lists the objectives that never gain from idle time.
var Regular = []models.Measure{
	models.WeightedTardiness, models.Makespan, models.MeanFlowTime, models.TotalTardiness, models.MaxTardiness, models.TardyFraction,
}

// Close reports whether two costs differ by no more than rounding.
func Close(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(1, math.Abs(b)) }
