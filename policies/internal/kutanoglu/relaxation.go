package kutanoglu

import (
	"math"

	"github.com/shopsim/shopsim/models"
)

// relaxation is a shop in whole periods, with its capacity constraints priced (section 3.1).
// Periods from the horizon on are free, so the bound is valid for any horizon.
type relaxation struct {
	shop *models.Shop
	// No job gains from ending after span: it could start at the horizon and pay nothing.
	horizon, span int
	// By machine and period. paid holds the sums of the multipliers before each period.
	multipliers, paid, used [][]float64

	cost []float64 // by period: the least cost of a job's operations so far, if they end by then
	next []float64
	ends [][]int32 // by step and period: when that step ends, for that cost
}

func periods(t models.Time) int { return int(t / models.TimeUnit) }

func table[T float64 | int32](rows, columns int) [][]T {
	all := make([][]T, rows)
	for i := range all {
		all[i] = make([]T, columns)
	}
	return all
}

// newRelaxation takes the horizon from the makespan of a feasible schedule (step 3), with room for
// schedules that trade makespan for tardiness.
func newRelaxation(shop *models.Shop, makespan models.Time) *relaxation {
	r := &relaxation{shop: shop, horizon: periods(makespan)*6/5 + 1}
	steps := 0
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		r.span, steps = max(r.span, max(r.horizon, periods(job.Release))+periods(job.Work())), max(steps, len(job.Operations))
	}
	machines := len(shop.Machines)
	r.multipliers, r.used, r.paid = table[float64](machines, r.horizon), table[float64](machines, r.horizon), table[float64](machines, r.span+1)
	r.cost, r.next, r.ends = make([]float64, r.span+1), make([]float64, r.span+1), table[int32](steps, r.span+1)
	return r
}

// solve returns the Lagrangean bound (equation 31). It writes each operation's start and end to
// schedule, and counts the use of each machine and period.
func (r *relaxation) solve(schedule []models.Time) float64 {
	bound := 0.0
	for m, multipliers := range r.multipliers {
		paid := r.paid[m]
		for t := range r.span {
			if paid[t+1] = paid[t]; t < r.horizon {
				paid[t+1] += multipliers[t]
			}
		}
		bound -= float64(r.shop.Machines[m].Units) * paid[r.span]
		clear(r.used[m])
	}
	for j := range r.shop.Jobs {
		job := &r.shop.Jobs[j]
		bound += r.solveJob(job, schedule)
		for step, op := range job.Operations {
			for t := schedule[2*step]; t < min(schedule[2*step+1], models.Time(r.horizon)); t++ {
				r.used[op.Machine()][t]++
			}
		}
		schedule = schedule[2*len(job.Operations):]
	}
	return bound
}

// solveJob solves a job's subproblem (equation 29) exactly, by dynamic programming over operation
// and end. Among equal costs it takes the earliest.
func (r *relaxation) solveJob(job *models.Job, schedule []models.Time) float64 {
	cost, next := r.cost, r.next
	clear(cost)
	earliest, latest := periods(job.Release), r.span-periods(job.Work())
	for step, op := range job.Operations {
		length, paid, ends := periods(op.Time()), r.paid[op.Machine()], r.ends[step]
		earliest, latest = earliest+length, latest+length
		weight, due := 0.0, periods(job.Due)
		if step == len(job.Operations)-1 {
			weight = job.Weight
		}
		least, at := math.Inf(1), int32(0)
		for end := earliest; end <= latest; end++ {
			// The margin keeps rounding in the sums from passing for a gain.
			if c := cost[end-length] + paid[end] - paid[end-length] + weight*float64(max(0, end-due)); c < least-1e-10 {
				least, at = c, int32(end)
			}
			next[end], ends[end] = least, at
		}
		cost, next = next, cost
	}
	by := latest
	for step := len(job.Operations) - 1; step >= 0; step-- {
		end := int(r.ends[step][by])
		by = end - periods(job.Operations[step].Time())
		schedule[2*step], schedule[2*step+1] = models.Time(by), models.Time(end)
	}
	return cost[latest]
}

// step moves the multipliers along the subgradient (equations 32 to 34), where reach is α times
// the gap between the bounds. It reports whether they moved.
func (r *relaxation) step(reach float64) bool {
	norm := 0.0
	for m, used := range r.used {
		for t := range used {
			used[t] -= float64(r.shop.Machines[m].Units)
			norm += used[t] * used[t]
		}
	}
	if norm == 0 || reach <= 0 {
		return false
	}
	for m, multipliers := range r.multipliers {
		for t := range multipliers {
			multipliers[t] = max(0, multipliers[t]+reach/norm*r.used[m][t])
		}
	}
	return true
}
