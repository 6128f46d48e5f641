package maddox

import (
	"context"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/adapt"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
	"github.com/shopsim/shopsim/policies/internal/planning/duration"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/sim"
)

// updater follows the current schedule, and updates it at each completion (section 2.2).
type updater struct {
	*follow.Follower
	*schedule.Graph
	policy    *SecondMoment
	shop      *models.Shop
	durations *duration.Model
	worst     worstCase
	budget    budget.Budget
	ctx       context.Context

	sd             []float64 // by operation of the graph
	current, other schedule.Schedule
	// Sequences of the graph's operations, by unit.
	inForce, replaced, best [][]int
	// least is the bound of the best schedule of this update, or NaN until one is needed.
	least    float64
	improved bool
	nodes    []int
	// overtaken is, by job, its first operation that the replacement has passed, or its End.
	overtaken []int
}

func newUpdater(p *SecondMoment, problem *sim.Problem, plan *sim.Plan) *updater {
	work := float64(p.Work)
	if p.Work == budget.Auto {
		work = autoWork
	}
	u := &updater{
		Follower: follow.New(plan), Graph: schedule.NewGraph(problem), policy: p, shop: problem.Shop,
		durations: duration.New(problem), budget: budget.New(work, problem.Shop.Operations()),
	}
	u.worst = worstCase{tolerance: boundTolerance, sweeps: boundSweeps, spend: u.spend}
	u.worst.hours, _ = problem.Shop.Hours.Shop()
	return u
}

// spend books work, and reports whether more may be done.
func (u *updater) spend(operations int) bool {
	u.budget.Spend(float64(operations))
	return !u.stopped()
}

func (u *updater) stopped() bool { return u.budget.Exhausted() || u.ctx.Err() != nil }

// describe notes the operations' numbers, and their standard deviations on the machines that the
// sequences give them.
func (u *updater) describe() {
	deviation := func(op, machine int) float64 {
		_, sd := u.durations.Moments(adapt.Step(u.shop, u.Graph, op, machine))
		return float64(sd)
	}
	u.nodes, u.sd = u.Nodes(u.nodes), buffer.Resized(u.sd, len(u.Ops))
	for op := range u.Ops {
		if u.Ops[op].IsWait() {
			u.sd[op] = deviation(op, schedule.None)
		}
	}
	for unit, sequence := range u.Left() {
		for _, number := range sequence {
			u.sd[u.nodes[number]] = deviation(u.nodes[number], u.MachineOf(unit))
		}
	}
}

func (u *updater) Observe(s *sim.State, events []sim.Event) {
	u.ctx = s.Context()
	loaded := false
	for _, e := range events {
		if e.Kind != sim.Completion {
			continue
		}
		u.budget.Advance()
		if !u.budget.Available() || u.stopped() {
			continue
		}
		if !loaded {
			u.load(s)
			loaded = true
		}
		u.update(e.Unit, u.Machines[s.MachineOf(e.Unit)])
	}
}

// loadWork is what it takes to look up an operation's moments, in operations timed.
const loadWork = 10

// load makes the graph that of the operations yet to start, at their expected durations.
func (u *updater) load(s *sim.State) {
	u.Load(s)
	u.Retime(u.durations.MeanOf)
	u.describe()
	u.spend(loadWork*len(u.Ops) + s.Jobs())
}

func copySequences(to, from [][]int) [][]int {
	to = buffer.Resized(to, len(from))
	for unit := range from {
		to[unit] = append(to[unit][:0], from[unit]...)
	}
	return to
}

// update carries out the steps of section 2.2 for a unit that has come free.
func (u *updater) update(unit int, machine schedule.Machine) {
	u.inForce = copySequences(u.inForce, u.Left())
	for _, sequence := range u.inForce {
		for i, number := range sequence {
			sequence[i] = u.nodes[number]
		}
	}
	u.time(&u.current, u.inForce)
	u.least, u.improved = math.NaN(), false
	for from := machine.First; from < machine.End; from++ {
		for at, op := range u.inForce[from] {
			if !u.inWindow(unit, from, at) || u.stopped() {
				break
			}
			if from == unit && at == 0 {
				continue
			}
			u.replaced = copySequences(u.replaced, u.inForce)
			passed := u.replace(unit, from, at)
			u.consider()
			if u.policy.UpdateSuccessors && u.updateSuccessors(op, passed) {
				u.consider()
			}
		}
	}
	if u.improved {
		numbers := copySequences(nil, u.best)
		for _, sequence := range numbers {
			for i, op := range sequence {
				sequence[i] = u.Ops[op].Number
			}
		}
		u.Reset(numbers, nil)
	}
}

// inWindow is step 1. It reports whether the operation at a place on unit from starts early enough
// to replace the next one on a unit: up to and including that one's end, plus C deviations
// of open time.
func (u *updater) inWindow(unit, from, at int) bool {
	// The paper takes it that the unit has a next operation. If it has none, it may take over the
	// next of another unit.
	if len(u.inForce[unit]) == 0 {
		return at == 0
	}
	next, op := u.inForce[unit][0], u.inForce[from][at]
	// Each expected duration is rounded to a tick, which must not break a tie.
	hours := u.Hours(unit)
	end := hours.Reach(hours.OpenTime(u.current.End[next]) + models.Time(1).Scale(u.policy.C*u.sd[next]) + models.Time(len(u.Ops)))
	// A window that ends in closed time or an announced outage lasts until the unit can work again.
	end, _ = u.Run(op, from, u.setupOf(op), end)
	return u.current.Start[op] <= end
}

func (u *updater) setupOf(op int) models.Time {
	if !u.HasSetups() {
		return 0
	}
	return u.current.Setup[op]
}

// time makes a schedule the earliest that follows some sequences. It reports false if they make a cycle,
// or put an operation on a unit whose shifts are too short for it.
func (u *updater) time(s *schedule.Schedule, sequences [][]int) bool {
	u.spend(len(u.Ops) + len(sequences))
	if !u.Arrange(s, sequences) {
		return false
	}
	u.Time(s)
	return u.shop.Hours == nil || !slices.Contains(s.End, models.Horizon)
}

// consider is step 3: it keeps the replacement schedule if its bound is the least so far.
func (u *updater) consider() {
	if !u.time(&u.other, u.replaced) {
		return
	}
	if math.IsNaN(u.least) {
		u.least = u.judge(&u.current, math.Inf(1))
	}
	cost := u.judge(&u.other, u.least)
	// Bounds that were cut short are too loose to compare.
	if schedule.Below(cost, u.least) && !u.stopped() {
		u.least, u.improved, u.best = cost, true, copySequences(u.best, u.replaced)
	}
}

// replace makes an operation the next on a unit, and returns those that it has overtaken. On its
// own unit they move back a place; across units it swaps with the one that was next.
func (u *updater) replace(unit, from, at int) (passed []int) {
	own, op := u.replaced[unit], u.replaced[from][at]
	if len(own) == 0 {
		u.replaced[unit], u.replaced[from] = append(own, op), slices.Delete(u.replaced[from], at, at+1)
		return nil
	}
	if from == unit {
		copy(own[1:], own[:at])
	} else {
		u.replaced[from][at], at = own[0], 1
	}
	own[0] = op
	return u.inForce[unit][:at]
}

// updateSuccessors interchanges, on every unit, a later operation of an overtaken job with one of
// the replacement's job that stands behind it. It reports whether there were any.
func (u *updater) updateSuccessors(op int, passed []int) (changed bool) {
	u.overtaken = u.overtaken[:0]
	for _, job := range u.Jobs {
		u.overtaken = append(u.overtaken, job.End)
	}
	for _, other := range passed {
		job := u.Ops[other].Job
		u.overtaken[job] = min(u.overtaken[job], other)
	}
	own := u.Ops[op].Job
	yields := func(other int) bool { return u.Ops[other].Job != own && other > u.overtaken[u.Ops[other].Job] }
	for _, sequence := range u.replaced {
		for at, successor := range sequence {
			if successor <= op || u.Ops[successor].Job != own {
				continue
			}
			u.spend(at)
			ahead := slices.IndexFunc(sequence[:at], yields)
			if ahead >= 0 {
				sequence[ahead], sequence[at], changed = sequence[at], sequence[ahead], true
			}
		}
	}
	return changed
}

// judge returns a schedule's bound, or any value from cutoff up if it is no lower than that.
func (u *updater) judge(s *schedule.Schedule, cutoff float64) float64 {
	if u.policy.WorstCase {
		return u.worst.bound(u.Graph, s, u.sd, cutoff)
	}
	return u.Cost(s.Start, s.End)
}
