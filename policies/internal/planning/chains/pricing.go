package chains

import (
	"math"

	"github.com/shopsim/shopsim/models"
)

// slope is what it costs if, right after a step, its job or its machine is free one tick later.
type slope struct {
	job, machine float64
	// machineBefore is the same for its machine right before it. It is zero unless the step waits for that.
	machineBefore float64
}

// pricer holds a timed order, and prices changes to it that begin at a cursor.
type pricer struct {
	timer
	// By position. Slopes hold from the cursor on.
	order  []step
	ends   []models.Time
	slopes []slope
	cost   float64

	// at is the cursor, and before the state there.
	at     int
	before state

	// A trial has stretch in place of as many steps from the cursor on. It is timed from there, into these.
	stretch   []step
	trial     state
	trialEnds []models.Time
	// queued is 1 where a step begins as its machine becomes free, and otherwise 0. A number spares a branch.
	queued []int64

	// By position in a state, for the pass under way.
	gradient []float64
	old      state
}

func newPricer(t timer, order []step) pricer {
	n, size := len(order), len(t.initial)
	return pricer{
		timer: t, order: order, ends: make([]models.Time, n), slopes: make([]slope, n), before: make(state, size),
		trial: make(state, size), trialEnds: make([]models.Time, n), queued: make([]int64, n), gradient: make([]float64, size), old: make(state, size),
	}
}

// isNegative returns 1 or 0.
func isNegative(t models.Time) int64 { return int64(uint64(t) >> 63) }

// rewind puts the cursor at the start, and times the whole order.
func (p *pricer) rewind() {
	p.at, p.stretch = 0, append(p.stretch[:0], p.order...)
	copy(p.before, p.initial)
	p.timeStretch()
	p.accept(p.costOf(p.trial))
}

// advance moves the cursor past a step.
func (p *pricer) advance() {
	s, end := p.order[p.at], p.ends[p.at]
	p.before[s.job], p.before[s.machine] = end, end
	p.at++
}

func (p *pricer) timeStretch() {
	now, ends, queued := p.trial, p.trialEnds[p.at:][:len(p.stretch)], p.queued[p.at:][:len(p.stretch)]
	copy(now, p.before)
	for i, s := range p.stretch {
		ready, free := now[s.job], now[s.machine]
		end := p.endOf(s, max(ready, free))
		now[s.job], now[s.machine], ends[i], queued[i] = end, end, end, isNegative(ready-free-1)
	}
}

// price returns the trial's cost, or infinity as soon as the slopes put it over a limit.
//
// The cost is convex in the state after the stretch, so the slopes there give a lower bound. Each later
// step that begins after what it used to wait for raises that bound. With outages it is only an estimate.
func (p *pricer) price(limit float64) float64 {
	p.timeStretch()
	if p.graph.Flat {
		limit = math.Inf(1) // a count has no slopes
	}
	bound := p.cost + p.changeAfterStretch()
	if bound > limit {
		return math.Inf(1)
	}
	from := p.at + len(p.stretch)
	now, rest := p.trial, p.order[from:]
	slopes, ends, queued := p.slopes[from:][:len(rest)], p.trialEnds[from:][:len(rest)], p.queued[from:][:len(rest)]
	for i, s := range rest {
		ready, free := now[s.job], now[s.machine]
		begin, slope := max(ready, free), &slopes[i]
		bound += (slope.job+slope.machine)*float64(begin-ready) + slope.machineBefore*float64(ready-free)
		if bound > limit {
			return math.Inf(1)
		}
		end := p.endOf(s, begin)
		now[s.job], now[s.machine], ends[i], queued[i] = end, end, end, isNegative(ready-free-1)
	}
	return p.costOf(now)
}

// changeAfterStretch returns how much the stretch delays each job and machine, times their slopes.
func (p *pricer) changeAfterStretch() (change float64) {
	replaced, gradient, old, now := p.order[p.at:][:len(p.stretch)], p.gradient, p.old, p.trial
	slopes, ends := p.slopes[p.at:][:len(replaced)], p.ends[p.at:][:len(replaced)]
	for i, s := range replaced {
		gradient[s.job], gradient[s.machine], old[s.job], old[s.machine] = slopes[i].job, slopes[i].machine, ends[i], ends[i]
	}
	for _, s := range replaced {
		change += gradient[s.job]*float64(now[s.job]-old[s.job]) + gradient[s.machine]*float64(now[s.machine]-old[s.machine])
		gradient[s.job], gradient[s.machine] = 0, 0 // each counts once
	}
	return change
}

// accept makes a trial that is timed to its end the order, and passes each job's weight back along its critical path.
func (p *pricer) accept(cost float64) {
	order, gradient := p.order[p.at:], p.gradient
	slopes, queued := p.slopes[p.at:][:len(order)], p.queued[p.at:][:len(order)]
	p.cost = cost
	copy(order, p.stretch)
	copy(p.ends[p.at:], p.trialEnds[p.at:])
	p.weighJobs()
	for i := len(order) - 1; i >= 0; i-- {
		s := order[i]
		job, machine := gradient[s.job], gradient[s.machine]
		machineBefore := (job + machine) * float64(queued[i])
		slopes[i] = slope{job, machine, machineBefore}
		gradient[s.job], gradient[s.machine] = job+machine-machineBefore, machineBefore
	}
}

// weighJobs sets the gradient to that at the trial's end: the weight of each late job, or of one that is the worst.
func (p *pricer) weighJobs() {
	g := p.graph
	clear(p.gradient)
	for j := range g.Jobs {
		job := &g.Jobs[j]
		if g.Worst && g.JobCost(j, p.trial[j]) < p.cost {
			continue
		}
		p.gradient[j] = job.Weight * float64(isNegative(job.Target-p.trial[j]))
		if g.Worst {
			return
		}
	}
}
