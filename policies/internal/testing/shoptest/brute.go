package shoptest

import (
	"cmp"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Optimum returns the least cost of an objective that never gains from idle time, by trying every
// order of the operations on every unit that can run them. allowed, if not nil, says whether an
// operation may come after those placed so far, and then a machine's operations also start in the
// order placed. With hours or outages, all times must be whole.
func Optimum(problem *sim.Problem, allowed func(op int, placed []models.Execution) bool) float64 {
	shop := problem.Shop
	b := &brute{
		problem: problem, allowed: allowed, best: math.Inf(1), places: placesOf(shop), families: initialFamilies(shop),
		step: make([]int, len(shop.Jobs)), free: make([]models.Time, shop.Units()),
	}
	first, running := 0, runningUnits(shop)
	for j, job := range shop.Jobs {
		b.ready, b.first = append(b.ready, job.Release), append(b.first, first)
		first += len(job.Operations)
		if unit, isRunning := running[j]; isRunning {
			op := job.Operations[0]
			b.place(j, unit, 0, b.finish(op, unit, 0, job.Worked, max(job.Worked, op.Time())))
		}
	}
	b.extend()
	return b.best
}

type brute struct {
	problem     *sim.Problem
	allowed     func(int, []models.Execution) bool
	places      []place
	placed      []models.Execution
	first, step []int         // by job
	ready, free []models.Time // by job, and by unit
	families    []models.Family
	best        float64
}

// place puts a job's next step on a unit, or on none if that is negative. It returns what undoes that.
func (b *brute) place(j, unit int, start, end models.Time) (undo func()) {
	step, ready := b.step[j], b.ready[j]
	e := models.Execution{Job: j, Step: step, Operation: b.first[j] + step, Machine: -1, Start: start, End: end}
	var free models.Time
	var family models.Family
	if unit >= 0 {
		e.Machine, free, family = b.places[unit].machine, b.free[unit], b.families[unit]
		b.free[unit], b.families[unit] = end, cmp.Or(b.problem.Shop.Jobs[j].Operations[step].Family(), family)
	}
	b.placed, b.step[j], b.ready[j] = append(b.placed, e), step+1, end
	return func() {
		b.placed, b.step[j], b.ready[j] = b.placed[:len(b.placed)-1], step, ready
		if unit >= 0 {
			b.free[unit], b.families[unit] = free, family
		}
	}
}

func (b *brute) extend() {
	shop := b.problem.Shop
	if len(b.placed) == shop.Operations() {
		b.best = min(b.best, Cost(shop, b.problem.Objective, b.placed))
	}
	for j, job := range shop.Jobs {
		ready, blocked := b.ready[j], b.step[j] == len(job.Operations)
		for _, before := range job.After {
			ready, blocked = max(ready, b.ready[before]), blocked || b.step[before] < len(shop.Jobs[before].Operations)
		}
		if blocked || b.allowed != nil && !b.allowed(b.first[j]+b.step[j], b.placed) {
			continue
		}
		op := job.Operations[b.step[j]]
		if op.IsWait() { // nothing is gained by placing it later
			defer b.place(j, -1, ready, ready+max(0, op.Time()-workedBefore(shop, models.Execution{Job: j, Step: b.step[j]})))()
			b.extend()
			return
		}
		for unit := range b.places {
			b.tryOn(j, op, unit, ready)
		}
	}
}

func (b *brute) tryOn(j int, op models.Operation, unit int, ready models.Time) {
	shop, p := b.problem.Shop, b.places[unit]
	option, can := optionOn(op, p.machine)
	alike := len(b.problem.Outages) == 0 && shop.Hours == nil && shop.Setups == nil
	if !can || alike && slices.Contains(b.free[unit-p.number:unit], b.free[unit]) {
		return // or it is the same as an earlier unit
	}
	start, setup := max(ready, b.free[unit]), setupTime(shop, p.machine, b.families[unit], op.Family())
	for _, e := range b.placed {
		if b.allowed != nil && e.Machine == p.machine {
			start = max(start, e.Start)
		}
	}
	for b.isDown(p, start) || !p.mayStart(shop, op, setup+option.Time, start) {
		start += models.TimeUnit
	}
	undo := b.place(j, unit, start, b.finish(op, unit, start, 0, setup, option.Time))
	b.extend()
	undo()
}

func (b *brute) isDown(p place, t models.Time) bool {
	return slices.ContainsFunc(b.problem.Outages, func(o models.Outage) bool {
		since := t - o.Start
		if o.Every > 0 {
			since %= o.Every
		}
		return p.has(o) && t >= o.Start && since < o.End-o.Start
	})
}

// finish steps through an operation's stages one time unit at a time, with some of the first worked.
func (b *brute) finish(op models.Operation, unit int, t, worked models.Time, stages ...models.Time) models.Time {
	shop, p := b.problem.Shop, b.places[unit]
	unattended := op.AtClose() != models.Pause
	runsOn := unattended
	for _, length := range stages {
		if len(b.problem.Outages) == 0 && shop.Hours == nil {
			t, worked = t+length-worked, length
		}
		for ; worked < length; t += models.TimeUnit {
			down := b.isDown(p, t)
			works := !down && (runsOn || IsOpen(shop, p.machine, p.number, t))
			if runsOn = works && unattended; works {
				worked += models.TimeUnit
			} else if down && b.problem.FailuresOf(p.machine).Restart {
				worked = 0
			}
		}
		worked = 0
	}
	return t
}

// Regular lists the objectives that never gain from idle time.
var Regular = []models.Measure{
	models.WeightedTardiness, models.Makespan, models.MeanFlowTime, models.TotalTardiness, models.MaxTardiness, models.TardyFraction,
}

// Close reports whether two costs differ by no more than rounding.
func Close(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(1, math.Abs(b)) }
