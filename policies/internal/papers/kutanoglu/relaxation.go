package kutanoglu

import (
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// rounding is the least difference in cost that is not put down to rounding in the sums.
const rounding = 1e-10

// relaxation is a shop in whole periods, with its capacity constraints priced (section 3.1).
// Periods from the horizon on are open and free, so the bound is valid for any horizon.
type relaxation struct {
	shop *models.Shop
	// No job gains from ending after span: it could start at the horizon and pay nothing.
	horizon, span int
	pools         []*pool
	poolsOf       [][]*pool // by machine
	poolOf        []*pool   // by unit
	waits         []*pool   // one that is always open and free
	openFor       [][]int   // as in a [scaledProblem]

	cost []float64 // by period: the least cost of a job's operations so far, if they end by then
	next []float64
	best [][]placement // by step and period: where that step goes, for that cost
}

// placement is when an operation ends, and in which of its machine's pools.
type placement struct{ end, pool int32 }

func periods(t models.Time) int { return int(t / models.TimeUnit) }

// newRelaxation takes the horizon from the makespan of a feasible schedule (step 3), with room for
// schedules that trade makespan for tardiness.
func newRelaxation(scaled *sim.Problem, makespan models.Time) *relaxation {
	shop := scaled.Shop
	r := &relaxation{shop: shop, horizon: periods(makespan)*6/5 + 1, poolsOf: make([][]*pool, len(shop.Machines))}
	steps := 0
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		r.span, steps = max(r.span, max(r.horizon, periods(job.Release))+periods(job.Work())), max(steps, len(job.Operations))
	}
	timetables, _ := readTimetables(scaled, 0, models.Time(r.horizon)*models.TimeUnit)
	r.poolOf, r.waits = make([]*pool, shop.Units()), []*pool{newPool(timetable{}, 0, r.span)}
	firstUnit := make([]int, len(shop.Machines)+1)
	for m, machine := range shop.Machines {
		firstUnit[m+1] = firstUnit[m] + machine.Units
	}
	for _, t := range timetables {
		p := newPool(t, r.horizon, r.span)
		for _, unit := range t.units {
			r.poolOf[firstUnit[t.machine]+unit] = p
		}
		r.pools, r.poolsOf[t.machine] = append(r.pools, p), append(r.poolsOf[t.machine], p)
	}
	r.cost, r.next = make([]float64, r.span+1), make([]float64, r.span+1)
	for range steps {
		r.best = append(r.best, make([]placement, r.span+1))
	}
	return r
}

func (r *relaxation) poolsFor(op models.Operation) []*pool {
	if op.IsWait() {
		return r.waits
	}
	return r.poolsOf[op.Machine()]
}

func (r *relaxation) task(j, step int) task {
	k := task{length: periods(r.shop.Jobs[j].Operations[step].Time())}
	if r.openFor != nil {
		k.openFor = r.openFor[j][step]
	}
	return k
}

// retime returns the cost of a schedule's sequences, once each operation meets closed periods in its own way.
func (r *relaxation) retime(schedule *models.Schedule) (cost float64) {
	free, next, ready := make([]int, len(r.poolOf)), make([]int, len(r.shop.Jobs)), make([]int, len(r.shop.Jobs))
	// passWaits returns when a job is ready for a step, given that only waits come before it.
	passWaits := func(j, step int) int {
		t := max(ready[j], periods(r.shop.Jobs[j].Release))
		for wait := next[j]; wait < step; wait++ {
			t += r.task(j, wait).length
		}
		return t
	}
	for _, e := range schedule.Operations {
		free[e.Unit] = r.poolOf[e.Unit].end(max(passWaits(e.Job, e.Step), free[e.Unit]), r.task(e.Job, e.Step))
		next[e.Job], ready[e.Job] = e.Step+1, free[e.Unit]
	}
	for j, job := range r.shop.Jobs {
		cost += job.Weight * float64(max(0, passWaits(j, len(job.Operations))-periods(job.Due)))
	}
	return cost
}

// cells measures the most work that one call of solve can take.
func (r *relaxation) cells() (cells int) {
	for j := range r.shop.Jobs {
		for _, op := range r.shop.Jobs[j].Operations {
			cells += len(r.poolsFor(op)) * r.span
		}
	}
	return cells
}

// solve returns the Lagrangean bound (equation 31). It writes the Lagrangean schedule to a ranking,
// and the subgradient to the pools.
func (r *relaxation) solve(schedule ranking) float64 {
	bound := 0.0
	for _, p := range r.pools {
		bound -= p.reset()
	}
	for j := range r.shop.Jobs {
		cost, by := r.solveJob(j)
		bound += cost
		r.placeJob(j, by, schedule)
		schedule = schedule.from(len(r.shop.Jobs[j].Operations))
	}
	return bound
}

// solveJob solves a job's subproblem (equation 29) exactly, and returns a period by which the job
// ends. It tries early ends first: their cost limits how late the job can be at a gain.
func (r *relaxation) solveJob(j int) (cost float64, by int) {
	job := &r.shop.Jobs[j]
	work, due := periods(job.Work()), periods(job.Due)
	by = min(r.span, max(periods(job.Release)+work, due)+work)
	cost = r.solveJobBy(j, by)
	latest := r.span
	if cost < job.Weight*float64(r.span-due) {
		latest = due + int(cost/job.Weight)
	}
	if latest <= by {
		return cost, by
	}
	return r.solveJobBy(j, latest), latest
}

// solveJobBy returns the least cost of a job that ends by some period, by dynamic programming over
// operation and end. Among equal costs it takes the earliest end in the first pool.
func (r *relaxation) solveJobBy(j, by int) float64 {
	job, cost, next := &r.shop.Jobs[j], r.cost, r.next
	ready, latest := periods(job.Release), by-periods(job.Work())
	clear(cost[ready : latest+1])
	for step, op := range job.Operations {
		k, best := r.task(j, step), r.best[step]
		length := k.length
		weight, due := 0.0, periods(job.Due)
		if step == len(job.Operations)-1 {
			weight = job.Weight
		}
		latest += length
		for i, p := range r.poolsFor(op) {
			least, at, paid := math.Inf(1), placement{}, p.paid
			for end := ready + length; end <= latest; end++ {
				if start := p.start(end, k); start >= ready {
					if c := cost[start] + paid[end] - paid[start] + weight*float64(max(0, end-due)); c < least-rounding {
						least, at = c, placement{int32(end), int32(i)}
					}
				}
				if i == 0 || least < next[end]-rounding {
					next[end], best[end] = least, at
				}
			}
		}
		cost, next, ready = next, cost, ready+length
	}
	return cost[by]
}

// placeJob reads back the solution of the last call of solveJob, and books its use of the pools.
func (r *relaxation) placeJob(j, by int, schedule ranking) {
	for step, op := range slices.Backward(r.shop.Jobs[j].Operations) {
		at := r.best[step][by]
		p, end := r.poolsFor(op)[at.pool], int(at.end)
		by = p.start(end, r.task(j, step))
		p.use(by, end, 1)
		schedule.set(step, by, end)
	}
}

// step moves the multipliers along the subgradient (equations 32 to 34), where reach is α times
// the gap between the bounds. It reports whether they moved.
func (r *relaxation) step(reach float64) bool {
	norm := 0.0
	for _, p := range r.pools {
		for _, excess := range p.excess {
			norm += excess * excess
		}
	}
	if norm == 0 || reach <= 0 {
		return false
	}
	for _, p := range r.pools {
		for t, excess := range p.excess {
			p.multipliers[t] = max(0, p.multipliers[t]+reach/norm*excess)
		}
	}
	return true
}
